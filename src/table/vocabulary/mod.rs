//! What cells and headings say, one at a time.

pub(crate) mod heading;
pub(crate) mod kind;
pub(crate) mod lexicon;
pub(crate) mod moment;
pub(crate) mod number;
pub(crate) mod splitting;
