//! The `limitgate` command.

fn main() {}
