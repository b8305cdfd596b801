"""Writes a diffuse room as glTF, draws it with Mitsuba 3, and prints the FLIP of each of our pictures against that."""

import base64, hashlib, json, pathlib, shutil, subprocess, sys

import flip_evaluator
import mitsuba as mi
import numpy as np

mi.set_variant("scalar_rgb")
WIDTH, HEIGHT, EYE, TARGET, SKY = 160, 120, [0.2, 1.1, 1.9], [0, 0.9, 0], 1.9
GREY, RED, GREEN, BLUE = [0.7] * 3, [0.65, 0.08, 0.06], [0.1, 0.55, 0.12], [0.15, 0.25, 0.7]
X, Y, Z = np.eye(3)
# A corner, two sides, the albedo and the emission. The ceiling leaves an opening along the back wall.
PANELS = [
    ([-1, 0, -1], 3 * Z, 2 * X, GREY, 0),
    ([-1, 0, -1], 2 * X, 2 * Y, GREY, 0),
    ([-1, 0, 2], 2 * Y, 2 * X, GREY, 0),
    ([-1, 0, -1], 2 * Y, 3 * Z, RED, 0),
    ([1, 0, -1], 3 * Z, 2 * Y, GREEN, 0),
    ([-1, 2, -0.3], 2 * X, 2.3 * Z, GREY, 0),
    ([-0.6, 0.6, -0.6], 0.8 * Z, 0.8 * X, BLUE, 0),
    ([0.9999, 0.5, 0.2], 1.2 * Z, 1.0 * Y, [0, 0, 0], 2.5),
]


def write_files():
    gltf = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "meshes": [{"primitives": []}]}
    gltf.update(accessors=[], materials=[], extensionsUsed=["KHR_materials_specular", "KHR_materials_emissive_strength"])
    data = b""
    for index, (corner, across, along, albedo, glow) in enumerate(PANELS):
        points = np.float32([corner + across * u + along * v for u, v in [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]])
        bounds = {"min": points.min(0).tolist(), "max": points.max(0).tolist()}
        gltf["accessors"].append({"bufferView": 0, "byteOffset": len(data), "componentType": 5126, "count": 6, "type": "VEC3", **bounds})
        data += points.tobytes()
        gltf["meshes"][0]["primitives"].append({"attributes": {"POSITION": index}, "material": index})
        extensions = {"KHR_materials_specular": {"specularFactor": 0}, "KHR_materials_emissive_strength": {"emissiveStrength": glow}}
        finish = {"baseColorFactor": albedo + [1], "metallicFactor": 0}
        gltf["materials"].append({"pbrMetallicRoughness": finish, "emissiveFactor": [1, 0.8, 0.6], "doubleSided": True, "extensions": extensions})
        with open(f"{index}.obj", "w") as file:
            file.writelines([f"v {x} {y} {z}\n" for x, y, z in points] + ["f 1 2 3\nf 4 5 6\n"])
    gltf["bufferViews"] = [{"buffer": 0, "byteLength": len(data), "byteStride": 12}]
    gltf["buffers"] = [{"byteLength": len(data), "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}]
    with open("room.gltf", "w") as file:
        json.dump(gltf, file)
    mi.Bitmap(np.full((32, 64, 3), SKY, np.float32)).write("sky.exr")


def by_mitsuba():
    rgb = lambda value: {"type": "rgb", "value": value}
    film = {"type": "hdrfilm", "width": 2 * WIDTH, "height": 2 * HEIGHT, "rfilter": {"type": "box"}}
    place = mi.ScalarTransform4f().look_at(origin=EYE, target=TARGET, up=[0, 1, 0])
    # A depth of 2 is direct light, so 4 has our two bounces.
    scene = {"type": "scene", "integrator": {"type": "path", "max_depth": 4}, "sky": {"type": "constant", "radiance": rgb(SKY)}}
    scene["sensor"] = {"type": "perspective", "fov": 60, "fov_axis": "y", "to_world": place, "film": film, "sampler": {"type": "multijitter"}}
    for index, (*_, albedo, glow) in enumerate(PANELS):
        bsdf = {"type": "twosided", "side": {"type": "diffuse", "reflectance": rgb(albedo)}}
        emitter = {"emitter": {"type": "area", "radiance": rgb([glow, 0.8 * glow, 0.6 * glow])}} if glow else {}
        scene[f"panel{index}"] = {"type": "obj", "filename": f"{index}.obj", "face_normals": True, "bsdf": bsdf, **emitter}
    return np.array(mi.render(mi.load_dict(scene), spp=256))


def shown(light):
    """Through the Khronos PBR Neutral curve. Four samples then make a pixel, as ours do."""
    darkest = np.minimum(light.min(2, keepdims=True), 0.08)
    color = light - (darkest - darkest**2 / 0.16)
    peak = np.maximum(color.max(2, keepdims=True), 0.76)
    squeezed = 1 - 0.24**2 / (peak - 0.52)
    linear = squeezed + (color * squeezed / peak - squeezed) / (1 + 0.15 * (peak - squeezed))
    linear = linear.reshape(HEIGHT, 2, WIDTH, 2, 3).mean((1, 3))
    # Mitsuba's own conversion would dither.
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * np.abs(linear) ** (1 / 2.4) - 0.055)
    return mi.Bitmap(np.uint8(np.round(255 * encoded)))


write_files()
# Mitsuba's picture depends only on this script and its version, so it is kept for the next run.
key = hashlib.sha256(pathlib.Path(__file__).read_bytes() + mi.__version__.encode()).hexdigest()[:12]
theirs = pathlib.Path(sys.argv[2], f"mitsuba-{key}.png")
if not theirs.exists():
    shown(by_mitsuba()).write("theirs.png")
    shutil.move("theirs.png", theirs)
view = f"--size={WIDTH}x{HEIGHT} --eye={','.join(map(str, EYE))} --target={','.join(map(str, TARGET))} --samples=4 --atlas=256"
light = "--lighting=traced --environment=sky.exr --sun=false --exposure=0"
for method in sys.argv[3:]:
    subprocess.run([sys.argv[1], *f"render room.gltf {view} {light} {method} --out=ours.png".split()], check=True)
    print(flip_evaluator.evaluate(str(theirs), "ours.png", "LDR")[1])
