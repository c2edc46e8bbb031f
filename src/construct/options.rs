//! What a user may choose about construction.

/// How to construct. The default suits most jobs.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// The side of a grid cell, in millimetres; `None` to follow the job's scale.
    pub cell: Option<f64>,
    pub candidates: Candidates,
    pub metric: Metric,
    /// `None` leaves the choice open: one construction goes by area, and a nest tries several.
    pub order: Option<Order>,
    pub backend: Backend,
    /// An adapter's index, or part of its name; `None` for the most promising.
    pub adapter: Option<String>,
}

/// Defines an enum whose values have names. The first value is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $Choice:ident, $noun:literal { $($(#[$value_doc:meta])* $Value:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $Choice {
            $($(#[$value_doc])* $Value,)+
        }

        impl $Choice {
            /// Every value, the default first.
            pub const ALL: &[Self] = &[$(Self::$Value),+];

            /// The word for it on the command line and in job files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$Value => $name,)+
                }
            }
        }

        impl Default for $Choice {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl std::fmt::Display for $Choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $Choice {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let known = Self::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(text.trim()));
                known.copied().ok_or_else(|| {
                    let remedy = format!("give one of {}", [$($name),+].join(", "));
                    $crate::Error::new(format!("`{text}` is not {}", $noun), remedy)
                })
            }
        }
    };
}
pub(crate) use choice;

choice! {
    /// Where the lower left corner of a piece's box is tried.
    Candidates, "a candidate strategy" {
        /// On every cell.
        Raster = "raster",
        /// On every cell of the smallest rectangle round the placed pieces, its border included.
        RasterBounding = "raster-bounding",
        /// On the upper left and lower right corners of each placed piece's box.
        BoundingBox = "bounding-box",
    }
}

choice! {
    /// What makes one free position better than another.
    Metric, "a metric" {
        /// Whichever suits the material.
        Auto = "auto",
        /// The greatest sum of column times row over the cells left free. It hugs two edges.
        Proximal = "proximal",
        /// The piece's right end furthest left, then its top lowest.
        Length = "length",
        /// The piece's centre furthest left, with a slight pull downwards.
        Gravity = "gravity",
    }
}

choice! {
    /// Which pieces go first. Priority always leads if the stock can run short.
    Order, "an order" {
        /// The largest.
        Area = "area",
        /// The longest.
        Length = "length",
        /// Those with the largest convex hull.
        Hull = "hull",
        /// Those with the largest upright box, as drawn.
        Box = "box",
        /// Those that ask most of the material's grade, then the largest.
        Quality = "quality",
        /// Those of highest priority, then the largest.
        Priority = "priority",
    }
}

choice! {
    /// What tests the positions. The layout is the same on each.
    Backend, "a back end" {
        /// A hardware GPU if there is one and it is faster on this job; otherwise the CPU.
        Auto = "auto",
        /// An adapter, even a software one.
        Gpu = "gpu",
        /// The CPU's threads.
        Cpu = "cpu",
    }
}
