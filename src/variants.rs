//! Enums that list their own variants.

/// Defines an enum and its `ALL`, which therefore cannot miss a new variant.
macro_rules! enum_with_all {
    (
        $(#[$attribute:meta])*
        pub enum $name:ident { $($(#[$detail:meta])* $variant:ident,)* }

        $(#[$doc:meta])*
        pub const ALL;
    ) => {
        $(#[$attribute])*
        pub enum $name { $($(#[$detail])* $variant,)* }

        impl $name {
            $(#[$doc])*
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];
        }
    };
}
