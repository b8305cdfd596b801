// Models from Khronos's glTF-Sample-Assets, with the credits that it gives for them.

const FOLDER = 'https://raw.githubusercontent.com/KhronosGroup/glTF-Sample-Assets/main/Models/';

export const SAMPLES = [
  ['Sponza', 'Sponza/glTF/Sponza.gltf', 'Frank Meinl (Crytek), after Marko Dabrovic; Morgan McGuire; textures by Alexandre Pestana. CRYENGINE agreement'],
  ['Damaged Helmet', 'DamagedHelmet/glTF-Binary/DamagedHelmet.glb', 'theblueturtle_, CC BY-NC 4.0; rebuilt by ctxwing, CC BY 4.0'],
  ['Flight Helmet', 'FlightHelmet/glTF/FlightHelmet.gltf', 'Converted by Gary Hsu, CC0 1.0'],
  ['Stained Glass Lamp', 'StainedGlassLamp/glTF-KTX-BasisU/StainedGlassLamp.gltf', 'Eric Chadwick for Wayfair, CC BY 4.0'],
  ['Fox', 'Fox/glTF-Binary/Fox.glb', 'PixelMannen, CC0 1.0; rigged by tomkranis, converted by @AsoboStudio and @scurest, CC BY 4.0'],
].map(([name, path, credit]) => ({ name, url: FOLDER + path, credit }));
