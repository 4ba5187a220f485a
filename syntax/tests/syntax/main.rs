//! Tests of the crate through its public interface.

mod comments;
mod encoding;
mod incremental;
mod mistakes;
mod samples;
mod trees;
