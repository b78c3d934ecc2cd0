//! What the spelling of a field's type tells, which is all that a macro knows of it.

use syn::{GenericArgument, Ident, PathArguments, Type};

/// The name and first type argument of a type such as `Vec<T>`.
fn wrapper(ty: &Type) -> Option<(String, &Type)> {
    let segment = match ty {
        Type::Path(path) => path.path.segments.last()?,
        Type::Group(group) => return wrapper(&group.elem),
        Type::Reference(reference) => return wrapper(&reference.elem),
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some((segment.ident.to_string(), inner)),
        _ => None,
    })
}

/// The `T` of an `Option<T>`.
pub fn option_content(ty: &Type) -> Option<&Type> {
    let (name, content) = wrapper(ty)?;
    (name == "Option").then_some(content)
}

/// Whether `ty` is `name` or `Self`, perhaps in options, pointers and vectors.
pub fn holds(ty: &Type, name: &Ident) -> bool {
    if let Some((outer, inner)) = wrapper(ty)
        && ["Option", "Box", "Rc", "Arc", "Vec"].contains(&outer.as_str())
    {
        return holds(inner, name);
    }
    let Type::Path(path) = ty else { return false };
    path.path.is_ident(name) || path.path.is_ident("Self")
}

/// The type of a collection's items, also behind pointers.
pub fn item(collection: &Type) -> Option<&Type> {
    match collection {
        Type::Array(array) => Some(&array.elem),
        Type::Slice(slice) => Some(&slice.elem),
        Type::Group(group) => item(&group.elem),
        Type::Reference(reference) => item(&reference.elem),
        _ => match wrapper(collection)? {
            (name, inner) if ["Box", "Rc", "Arc", "Cow"].contains(&name.as_str()) => item(inner),
            (_, inner) => Some(inner),
        },
    }
}
