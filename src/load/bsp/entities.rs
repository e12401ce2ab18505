//! A map's entities: its doors, its spawn points and the rest of what the game puts in it.

use glam::Vec3;

use super::lumps::{Bsp, is_in_range};
use super::tokens::{Token, Tokens, number};
use crate::load::file::decode;
use crate::load::model::out_of_range;
use crate::scene::Error;

/// The keys of an entity that bear on a picture. Names are in lower case.
#[derive(Default)]
pub(super) struct Entity {
    pub class: String,
    pub origin: Vec3,
    /// In degrees, anticlockwise from +X.
    pub yaw: f32,
    /// In degrees, downward.
    pub pitch: f32,
    /// The number of its inline model.
    pub model: Option<usize>,
    pub name: Option<String>,
    pub target: Option<String>,
}

pub(super) fn parse(bsp: &Bsp) -> Result<Vec<Entity>, Error> {
    let text = decode(bsp.entities);
    let (mut tokens, mut entities) = (Tokens::new(&text), Vec::new());
    while let Some(first) = tokens.next() {
        let entity = (first == Token::Open).then(|| entity(&mut tokens)).flatten();
        let fault =
            |what: &str| bsp.damaged(format!("at line {} of its entities, {what}", tokens.line));
        let entity = entity.ok_or_else(|| fault("the text is cut off or out of order"))?;
        if !is_in_range(entity.origin) {
            return Err(fault(&out_of_range()));
        }
        // The others can be neither seen nor looked at.
        if !entity.class.is_empty() || entity.model.is_some() || entity.name.is_some() {
            entities.push(entity);
        }
    }
    Ok(entities)
}

/// Reads up to the closing brace.
fn entity(tokens: &mut Tokens) -> Option<Entity> {
    let mut entity = Entity::default();
    loop {
        let key = match tokens.next()? {
            Token::Close => return Some(entity),
            Token::Open => return None,
            Token::Word(key) => key,
        };
        let Token::Word(value) = tokens.next()? else { return None };
        let mut numbers = value.split_ascii_whitespace().map(number);
        let mut next = || numbers.next().unwrap_or(0.0);
        match key.to_ascii_lowercase().as_str() {
            "classname" => entity.class = value.to_lowercase(),
            "origin" => entity.origin = Vec3::new(next(), next(), next()),
            "angle" => entity.yaw = next(),
            "angles" => (entity.pitch, entity.yaw) = (next(), next()),
            "model" => entity.model = value.strip_prefix('*').and_then(|it| it.parse().ok()),
            "targetname" => entity.name = Some(value.to_lowercase()),
            "target" => entity.target = Some(value.to_lowercase()),
            _ => {}
        }
    }
}
