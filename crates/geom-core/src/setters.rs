//! The `with_*` methods of options.

/// Gives a struct a method for each field that sets it and returns the struct.
#[doc(hidden)]
#[macro_export]
macro_rules! setters {
    ($options:ty { $($method:ident($field:ident: $type:ty)),+ $(,)? }) => {
        impl $options {
            $(
                #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
                #[must_use]
                pub fn $method(mut self, $field: $type) -> Self {
                    self.$field = $field.into();
                    self
                }
            )+
        }
    };
}
