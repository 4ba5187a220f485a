//! Load, normalize and check rewrite systems.
