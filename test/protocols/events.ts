/** The Server-Sent Events in a text that have data, which is JSON. */
export function eventsIn(text) {
  return text
    .split('\n\n')
    .map((block) => Object.fromEntries([...block.matchAll(/^(\w+): (.*)$/gm)].map(([, name, value]) => [name, value])))
    .filter(({ data }) => data !== undefined)
    .map((fields) => ({ ...fields, data: JSON.parse(fields.data) }))
}
