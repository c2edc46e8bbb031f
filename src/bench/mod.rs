//! `hornero bench`: the back ends against each other, and the paper's studies.
