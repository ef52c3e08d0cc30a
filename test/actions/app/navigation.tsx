import { query } from 'kingpost'
import { type Child, call, Form, navigation, redirect, target, toast } from 'kingpost/html'
import { Button, note, state } from './state.tsx'

const paths = [
  ...['/a', '/b', '/b#là-bas', '/slow', '/search', '/scripted', '/alpine/page', '/nowhere', '/moved', '/private'],
  ...['/abroad', '/file', '/api/markup', '/sign-in', '/broken'],
]

export function Site({ title, children }: { title: string; children?: Child }) {
  return (
    <body {...navigation()}>
      <title>{title}</title>
      <nav class="fixed top-0 right-0 grid">
        {paths.map((path) => (
          <a href={path}>{path}</a>
        ))}
        <a href="#là-bas">anchor</a>
        <a href="/b" {...navigation(false)}>
          fully
        </a>
      </nav>
      <h1>{title}</h1>
      {children}
      <p id="là-bas" class="my-[3000px]">
        Far down
      </p>
    </body>
  )
}

const rows = target('rows')
const addRow = () => <li>added</li>
const go = () => [toast('Gone.'), redirect('/b')]
const join = (name: string) => redirect(`/search?text=${name}`)

const a = () => (
  <Site title="A">
    <meta name="description" content="About A" />
    <output>{state.value}</output>
    <ul {...rows}>
      <li>row</li>
    </ul>
    <Button {...call(addRow).append(rows)}>add</Button>
    <Button {...call(go)}>go</Button>
    <Form id="join" action={join} />
    <form action="/search">
      <input name="text" value="a b" />
      <button type="submit">find</button>
    </form>
    <form action="/api/save" method="post">
      <input name="text" value="posted" />
      <button type="submit">post</button>
    </form>
  </Site>
)

const b = () => (
  <html lang="fr">
    <head>
      <style>{'h1 { margin-left: 7px }'}</style>
    </head>
    <Site title="B">
      <meta name="description" content="About B" />
    </Site>
  </html>
)

const search = (text?: string) => (
  <Site title={`Search ${text ?? ''}`.trim()}>
    <input id="text" autofocus />
  </Site>
)

const log = (text: string) => `(window.log ??= []).push(${text});`
const scripted = () => (
  <Site title="Scripted">
    <head>
      <script type="module">{log("'module sees ' + document.querySelector('h1').textContent")}</script>
      <script>{log("'head'")}</script>
    </head>
    <script src="/library.js" />
    <script>
      {`${log("'inline sees ' + library")}
      document.addEventListener('DOMContentLoaded', () => { ${log("'ready'")} })
      document.addEventListener('alpine:init', () => Alpine.data('greeter', () => ({ text: library })))`}
    </script>
    <output x-data="greeter" x-text="text" />
  </Site>
)

async function slow() {
  await note('slow')
  return <Site title="Slow" />
}

function broken(): Child {
  throw new Error('Broken')
}

export const actions = { addRow, go, join }
export const pages = {
  '/a': a,
  '/b': b,
  '/slow': slow,
  '/search': search,
  '/scripted': scripted,
  '/broken': broken,
  '/library.js': () => new Response("var library = 'library'", { headers: { 'content-type': 'text/javascript' } }),
  '/moved': () => redirect('/b'),
  '/abroad': () => redirect(new URL(state.value)),
  '/private': query(() => <Site title="Private" />, { auth: true }),
  '/file': () => new File(['content'], 'report.pdf'),
}
