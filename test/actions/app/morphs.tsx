import { type Child, call, target } from 'kingpost/html'
import { Button, note } from './state.tsx'

const panel = target('panel')
const slot = target('slot')

async function next(count: number): Promise<Child> {
  await note('next')
  return Panel(count)
}

function Panel(count: number): Child {
  return (
    <div {...panel}>
      {count > 0 && <p>Something new</p>}
      <output>{count}</output>
      <input id="first" autofocus />
      <input id="name" value={`server ${count}`} />
      <textarea>{`server ${count}`}</textarea>
      <Button {...call(next, count + 1).replace(panel)}>next</Button>
      <details>
        <summary>More</summary>
      </details>
      <dialog>
        <Button {...call(next, count + 1).replace(panel)}>in dialog</Button>
      </dialog>
    </div>
  )
}

// The seeded sheet has every class that the source spells out.
const padded = () => <p class={[`p-${4}`, `m-${37}`]}>padded</p>
const editor = () => <input id="editor" autofocus />

const styled = () => (
  <main>
    <section class={[`p-${4}`, `md:p-${8}`]} />
    <Button {...call(padded).render(slot)}>padded</Button>
    <Button {...call(editor).render(slot)}>edit</Button>
    <div {...slot} />
  </main>
)

export const actions = { next, padded, editor }
export const pages = { '/panel': () => Panel(0), '/styled': styled }
