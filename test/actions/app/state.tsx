// What lets a test steer the app, and see what it has done.
import { type Context, topic } from 'kingpost'
import type { JSX } from 'kingpost/jsx-runtime'

export const changed = topic<string>('changed')
export const state = { value: process.env.VALUE ?? 'first', streams: 0, ran: [] as string[] }

let gate: { passed: Promise<void>; open(): void } | undefined

/** Notes a call, and waits while the test holds calls back. */
export async function note(what: string): Promise<void> {
  state.ran.push(what)
  await gate?.passed
}

export const controls = {
  ran: () => state.ran,
  streams: () => state.streams,
  release: () => gate?.open(),

  hold() {
    let open = () => {}
    gate = { passed: new Promise((resolve) => (open = resolve)), open }
  },

  async set(ctx: Context, value: string) {
    state.value = value
    await changed.publish(ctx, value)
  },

  reset() {
    gate?.open()
    Object.assign(state, { value: 'first', ran: [] })
  },
}

export function Button(props: JSX.IntrinsicElements['button']) {
  return <button type="button" {...props} />
}
