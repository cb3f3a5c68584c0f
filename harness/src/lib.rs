//! The parts of the `limitgate` command.
//!
//! They are a library only so that the workspace's benches and fuzz targets can reach them. The
//! command line is the interface; nothing here is stable.
#![doc(hidden)]
