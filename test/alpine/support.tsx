import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { compile } from 'tailwindcss'
import { Rendering } from '../../dist/web/html/rendering.js'
import { writeTree } from '../../dist/web/html/writer.js'
import { launchBrowser } from '../support/browser.ts'
import { atEnd, root } from '../support/project.ts'

const packaged = (path) => readFileSync(join(root, 'node_modules', path), 'utf8')

export const builds = ['standard', 'csp']

/** Gives a function that shows markup in Chromium, with one build of Alpine and the classes that the renderer noted. */
export async function startShowing() {
  const files = new Map([
    ['/standard.js', packaged('alpinejs/dist/cdn.js')],
    ['/csp.js', packaged('@alpinejs/csp/dist/cdn.js')],
    ['/collapse.js', packaged('@alpinejs/collapse/dist/cdn.js')],
  ])
  const server = createServer(({ url }, response) => {
    const type = url.endsWith('.js') ? 'javascript' : url.split('.').at(-1)
    response.setHeader('content-type', `text/${type}; charset=utf-8`)
    if (url.endsWith('.csp.html')) response.setHeader('content-security-policy', "default-src 'self'")
    response.end(files.get(url))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close())
  const open = await launchBrowser()

  return async (build, markup) => {
    const rendering = new Rendering({ context: undefined, collectsHead: false })
    const body = await writeTree(markup, rendering)
    const tailwind = await compile(`${packaged('tailwindcss/theme.css')} @tailwind utilities;`)
    const name = `/${files.size}.${build}`

    files.set(`${name}.css`, tailwind.build([...rendering.classes.keys()].flatMap((classes) => classes.split(' '))))
    files.set(
      `${name}.html`,
      `<!doctype html><link rel="stylesheet" href="${name}.css">${body}` +
        `<script src="/collapse.js"></script><script src="/${build}.js"></script>`,
    )
    return open(`http://127.0.0.1:${server.address().port}${name}.html`)
  }
}
