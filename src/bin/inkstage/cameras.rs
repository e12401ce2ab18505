//! Choosing among the cameras that a scene's files hold.

use inkstage::scene::{Camera, NamedCamera};

use crate::Result;

/// The camera that `--camera` names, or `None` for one that frames the model.
pub fn chosen(cameras: &[NamedCamera], choice: &str) -> Result<Option<Camera>> {
    if choice.eq_ignore_ascii_case("auto") {
        return Ok(None);
    }
    let found = (choice.parse().ok().and_then(|number: usize| cameras.get(number)))
        .or_else(|| cameras.iter().find(|it| it.name == choice))
        .or_else(|| cameras.iter().find(|it| it.name.to_lowercase() == choice.to_lowercase()));
    if let Some(found) = found {
        return Ok(Some(found.camera));
    }
    let labels = cameras.iter().enumerate().map(|(number, camera)| label(number, camera));
    Err(match Vec::from_iter(labels).join(", ") {
        list if list.is_empty() => {
            format!("there is no camera `{choice}`: the scene's models have none, so the only choice is auto")
        }
        list => format!("there is no camera `{choice}`; the choices are auto, {list}"),
    }
    .into())
}

/// A camera's number, and its name if it has one.
pub fn label(number: usize, camera: &NamedCamera) -> String {
    match camera.name.replace(char::is_control, " ") {
        name if name.is_empty() => number.to_string(),
        name => format!("{number} ({name})"),
    }
}
