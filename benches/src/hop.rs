//! One hop of 32 bytes between two pinned threads: half the median round trip.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_queue::ArrayQueue;
use crossbeam_utils::CachePadded;

use crate::race::{median, pin, time};

type Message = [u64; 4];

/// The clock moves in steps of about 10 ns, so each sample is several trips.
const TRIPS: u64 = 8;
const SAMPLES: u64 = 1000;
const CAPACITY: usize = 1024;

fn receive(mut poll: impl FnMut() -> Option<Message>, shares_a_core: bool) -> Message {
    loop {
        match poll() {
            Some(message) => return message,
            None if shares_a_core => std::thread::yield_now(),
            None => {}
        }
    }
}

/// Each end is a way to send and a way to poll.
fn ping_pong<S: FnMut(Message) + Send, P: FnMut() -> Option<Message> + Send>(
    near: (S, P),
    far: (S, P),
) -> f64 {
    let shares_a_core = !(pin(1) & pin(0));
    std::thread::scope(|scope| {
        scope.spawn(move || {
            pin(1);
            let (mut send, mut poll) = far;
            (0..TRIPS * SAMPLES).for_each(|_| send(receive(&mut poll, shares_a_core)));
        });
        let ((mut send, mut poll), mut sent) = (near, 0);
        let mut trip = |_| {
            sent += 1;
            send(black_box([sent; 4]));
            assert_eq!(receive(&mut poll, shares_a_core)[0], sent);
        };
        median(
            (0..SAMPLES)
                .map(|_| time(2 * TRIPS as usize, || (0..TRIPS).for_each(&mut trip)))
                .collect(),
        )
    })
}

/// One atomic each way, which carries only eight bytes.
pub fn floor() -> f64 {
    let cells: Box<[CachePadded<AtomicU64>; 2]> = Box::default();
    let [there, back] = &*cells;
    let [near, far] = [(there, back), (back, there)].map(|(out, incoming)| {
        let mut seen = 0;
        let poll = move || {
            Some(incoming.load(Ordering::Acquire))
                .filter(|&value| std::mem::replace(&mut seen, value) != value)
                .map(|value| [value; 4])
        };
        (move |message: Message| out.store(message[0], Ordering::Release), poll)
    });
    ping_pong(near, far)
}

pub fn ring() -> f64 {
    let [there, back] = [CAPACITY; 2].map(limitgate::ring::channel);
    let [near, far] = [(there.0, back.1), (back.0, there.1)].map(|(mut out, mut incoming)| {
        (move |message| out.push(message).unwrap(), move || incoming.pop())
    });
    ping_pong(near, far)
}

pub fn rtrb() -> f64 {
    let [there, back] = [CAPACITY; 2].map(rtrb::RingBuffer::new);
    let [near, far] = [(there.0, back.1), (back.0, there.1)].map(|(mut out, mut incoming)| {
        (move |message| out.push(message).unwrap(), move || incoming.pop().ok())
    });
    ping_pong(near, far)
}

pub fn array_queue() -> f64 {
    let [there, back] = &[CAPACITY; 2].map(ArrayQueue::new);
    let [near, far] = [(there, back), (back, there)]
        .map(|(out, incoming)| (move |message| out.push(message).unwrap(), move || incoming.pop()));
    ping_pong(near, far)
}
