// Unpacks the data that the page carries.

/** @param {string} text gzip in base64 */
async function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @param {Element} element @returns {Promise<RunData>} */
export async function readRun(element) {
  const [figures, map, tape] = await Promise.all(element.textContent.split(" ").map(unpack));
  return {
    figures: await figures.json(),
    scene: map && { map: await map.json(), tape: new Uint8Array(await tape.arrayBuffer()) },
  };
}

/** @param {Element} element @returns {Promise<Study>} */
export async function readStudy(element) {
  return (await unpack(element.textContent)).json();
}
