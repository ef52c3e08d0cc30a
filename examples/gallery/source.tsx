import { embedFolder } from 'kingpost'
import type { Child } from 'kingpost/html'

const demos = embedFolder(new URL('./demos', import.meta.url))
const files = demos.names.map((name) => ({ name, text: demos.read(name).toString() }))

/** The whole file that a demo is exported from. Nothing is copied, so what is shown cannot differ from what ran. */
export function Source({ of: { name } }: { of: { name: string } }): Child {
  const [file, other] = files.filter(({ text }) => text.includes(`export function ${name}(`))
  if (!file || other) throw new Error(`Exactly one file in demos/ must have "export function ${name}(".`)

  return (
    <figure class="flex min-w-0 flex-col bg-muted/40">
      <figcaption class="border-b px-4 py-2 font-mono text-xs text-muted-foreground">demos/{file.name}</figcaption>
      <pre tabindex={0} dir="ltr" class="max-h-64 grow md:max-h-104 overflow-auto p-4 text-xs/5 -outline-offset-2">
        <code>{highlight(file.text)}</code>
      </pre>
    </figure>
  )
}

const tokens =
  /(\/\*[\s\S]*?\*\/|(?<!:)\/\/.*)|('[^'\n]*'|"[^"\n]*"|`[^`]*`)|((?<=<\/?)[A-Za-z]\w*)|(\b(?:import|export|function|return|const|interface)\b|(?<=\} )from\b)|[\s\S]/g

const colours = [
  'text-muted-foreground',
  'text-emerald-800 dark:text-emerald-300',
  'text-blue-700 dark:text-sky-300',
  'text-purple-700 dark:text-purple-300',
]

function highlight(code: string): Child {
  return [...code.matchAll(tokens)].map(([text, ...groups]) => {
    const colour = colours[groups.findIndex(Boolean)]
    return colour ? <span class={colour}>{text}</span> : text
  })
}
