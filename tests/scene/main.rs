//! Reading files into scenes.

#![cfg(feature = "ink")]

mod bad_maps;
mod blender;
mod glb;
mod gltf;
mod gltf_compressed;
mod gltf_flaws;
mod gltf_materials;
mod images;
mod inspect;
mod kinds;
mod level;
mod limits;
mod map_writer;
mod maps;
mod mtl;
mod mutation;
mod obj;
mod obj_cases;
mod ply;
mod ply_writer;
mod samples;
mod shared_scenes;
mod stl;
mod text;
