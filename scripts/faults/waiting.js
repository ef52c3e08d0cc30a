import { setTimeout as pause } from 'node:timers/promises'

/** Only a failure takes this long, so it can be generous to a loaded machine. */
const patience = 60_000

/** Waits until `look` gives `true`. Whatever else it gave last goes into the error. */
export async function eventually(what, look) {
  const deadline = Date.now() + patience

  for (let seen = await look(); seen !== true; seen = await look()) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. Last seen: ${JSON.stringify(seen)}`)
    await pause(25)
  }
}

export function within(what, promise, limit = patience) {
  let timer
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Gave up waiting for ${what}.`)), limit)
  })
  return Promise.race([promise, late]).finally(() => clearTimeout(timer))
}

/** Runs `task` that many times at once, each with its number. */
export function together(count, task) {
  return Promise.all(Array.from({ length: count }, (_, index) => task(index)))
}
