//! Terms and rules.
