//! Declares a struct of tuning parameters together with its one constant value, so that each
//! parameter's reason, type and value stand in one place, and the compiler can fold it.

macro_rules! params {
    ($vis:vis const $name:ident: $params:ident {
        $($(#[$doc:meta])* $field:ident: $type:ty = $value:expr,)+
    }) => {
        $vis struct $params {
            $($(#[$doc])* pub $field: $type,)+
        }
        $vis const $name: $params = $params { $($field: $value,)+ };
    };
}

pub(crate) use params;
