//! Tests of the crate through its public interface.

mod comments;
mod encoding;
mod formatter;
mod incremental;
mod mistakes;
mod samples;
mod trees;
