"""Builds a still life in Blender, exports it as OBJ, GLB and STL, and renders it unlit.

    blender --background --factory-startup --python make.py

The files beside this script came from Blender 3.4.1.
"""

import math
import os

import bpy

HERE = os.path.dirname(os.path.abspath(__file__))
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene


def image(name, texel):
    made = bpy.data.images.new(name, 32, 32, alpha=True)
    made.pixels = [c for y in range(32) for x in range(32) for c in texel(x, y)]
    made.filepath_raw, made.file_format = os.path.join(HERE, name + ".png"), "PNG"
    made.save()
    return made


def paint(name, color=(1, 1, 1), texture=None, cut_out=False, vertex_colors=False):
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    inputs = nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value = (*color, 1)
    if texture:
        node = nodes.new("ShaderNodeTexImage")
        node.image, node.interpolation = texture, "Closest"
        links.new(node.outputs["Color"], inputs["Base Color"])
        if cut_out:
            links.new(node.outputs["Alpha"], inputs["Alpha"])
            material.blend_method = "CLIP"
    if vertex_colors:
        node = nodes.new("ShaderNodeVertexColor")
        links.new(node.outputs["Color"], inputs["Base Color"])
    bpy.context.object.data.materials.append(material)


def flag(x, y):
    """Four different quarters, so that any flip or turn shows."""
    quarters = [(0.9, 0.2, 0.1, 1), (0.95, 0.8, 0.2, 1), (0.1, 0.3, 0.7, 1), (0.9, 0.9, 0.9, 1)]
    return quarters[x // 16 + 2 * (y // 16)]


def ring(x, y):
    return (0.2, 0.6, 0.3, float(7 < math.hypot(x - 15.5, y - 15.5) < 15))


add = bpy.ops.mesh
add.primitive_plane_add(size=8)
paint("Floor tiles", texture=image("flag", flag))

add.primitive_uv_sphere_add(segments=12, ring_count=6, radius=0.8, location=(-2.4, -1, 0.8))
bpy.ops.object.shade_smooth()
paint("Grès", (0.5, 0.2, 0.05))

# A mirrored, stretched child of a turned parent.
bpy.ops.object.empty_add(location=(2, 1, 0), rotation=(0, 0, 0.6))
parent = bpy.context.object
add.primitive_cone_add(vertices=5, location=(0.5, 0, 1.4), rotation=(0.4, 0.2, 0))
bpy.context.object.scale, bpy.context.object.parent = (-1, 0.6, 1.2), parent
paint("Slate", (0.05, 0.08, 0.12))

# One concave face.
outline = [(2, 0), (2, 0.5), (0.5, 0.5), (0.5, 2.5), (0, 2.5), (0, 0)]
mesh = bpy.data.meshes.new("Ell")
mesh.from_pydata([(x - 3, 2.5, z + 0.2) for x, z in outline], [], [range(6)])
scene.collection.objects.link(bpy.data.objects.new("Ell", mesh))
bpy.context.view_layer.objects.active = scene.objects["Ell"]
paint("Plum", (0.3, 0.02, 0.25))

add.primitive_plane_add(size=1.8, location=(1.4, -2.2, 1), rotation=(math.pi / 2, 0, 0))
paint("Wreath", texture=image("ring", ring), cut_out=True)

add.primitive_cube_add(size=1, location=(-0.6, -2.6, 0.6), rotation=(0, 0, 0.5))
for point in bpy.context.object.data.color_attributes.new("Col", "FLOAT_COLOR", "POINT").data:
    point.color = (0.05, 0.4, 0.5, 1)
paint("Painted", vertex_colors=True)

# A post that is skinned to a bone.
bpy.ops.object.armature_add(location=(0, 0.8, 0.1), rotation=(0, 0.2, 0))
armature = bpy.context.object
add.primitive_cylinder_add(vertices=8, radius=0.4, depth=2.4, location=(0, 0, 1.2))
post = bpy.context.object
post.parent = post.modifiers.new("Skin", "ARMATURE").object = armature
post.vertex_groups.new(name="Bone").add(range(16), 1, "REPLACE")
paint("Chalk", (0.6, 0.6, 0.5))

bpy.ops.object.light_add(type="SUN", rotation=(0.8, 0, -0.6))
bpy.context.object.data.energy = 3
bpy.ops.object.camera_add(location=(3, -10, 6))
scene.camera = camera = bpy.context.object
camera.rotation_euler = (-camera.location).to_track_quat("-Z", "Y").to_euler()
camera.data.sensor_fit, camera.data.angle_y = "VERTICAL", math.radians(40)
scene.render.resolution_x, scene.render.resolution_y = 320, 240

# An empty second scene, as work files often have.
bpy.data.scenes.new("Spare")

name = os.path.join(HERE, "still-life")
bpy.ops.wm.obj_export(filepath=name + ".obj", export_colors=True, path_mode="STRIP")
bpy.ops.export_scene.gltf(filepath=name + ".glb", export_cameras=True, export_lights=True)
bpy.ops.export_mesh.stl(filepath=name + ".stl")

# Each surface gives off its own colour, so the picture does not depend on a model of light.
for material in bpy.data.materials:
    inputs, links = material.node_tree.nodes["Principled BSDF"].inputs, material.node_tree.links
    base = inputs["Base Color"]
    inputs["Emission"].default_value = base.default_value
    for link in base.links:
        links.new(link.from_socket, inputs["Emission"])
        links.remove(link)
    base.default_value, inputs["Specular"].default_value = (0, 0, 0, 1), 0
scene.render.engine, scene.render.filepath = "CYCLES", name + ".png"
scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 4, False, 0.01
scene.render.film_transparent, scene.render.dither_intensity = True, 0
scene.view_settings.view_transform = "Standard"
for stamp in (key for key in dir(scene.render) if key.startswith("use_stamp")):
    setattr(scene.render, stamp, False)
bpy.ops.render.render(write_still=True, scene=scene.name)
