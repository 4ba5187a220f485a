//! Analyses of rewrite systems.
