import { execFileSync } from 'node:child_process'
import { describe, expect, test, vi } from 'vitest'
import { launchWatchedBrowser, styleOf } from '../pages/support.ts'
import { kingpost, launch, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const open = await launchWatchedBrowser()
const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 })
const overlayOf = (page, text) => page.waitForSelector(`#kingpost-error:has-text("${text}")`)

const appSaying = (text, more = '') => `import { createApp } from 'kingpost'
import './word.browser.ts'
${more}
function broken(): never {
  throw new Error('<b>Broken</b>')
}
export default createApp({
  csp: 'strict', api: { pid: (): number => (globalThis as any).process.pid },
  css: 'styles/deep/app.css', static: { '/': 'public' },
  pages: { '/': () => <><h1>${text}</h1><p x-data="word" x-text="word" /></>, '/broken': broken },
})`
const wordFile = (word) =>
  `import { defineComponent } from 'kingpost/alpine'\ndefineComponent('word', () => ({ word: '${word}' }))`
const files = {
  'app.tsx': appSaying('One'),
  'word.browser.ts': wordFile('old'),
  'styles/deep/app.css': 'h1 { margin: 1px }',
  'public/deep/logo.svg': '<svg/>',
}

describe('an open page', async () => {
  const project = createProject(files)
  const server = await startServer(project, ['dev', 'app.tsx'])
  const page = await open(server.url)

  test('reloads when a page, a browser file or a stylesheet is saved', async () => {
    expect(page.faults).toEqual([])
    project.write({ 'app.tsx': appSaying('Two') })
    await page.waitForSelector('h1:text("Two")')

    project.write({ 'word.browser.ts': wordFile('new') })
    await page.waitForSelector('p:text("new")')

    project.write({ 'styles/deep/app.css': 'h1 { margin: 2px }' })
    await eventually(async () => expect(await styleOf(page, 'h1', 'margin-top')).toBe('2px'))
  })

  test('reloads when a static file is saved, and the app goes on running', async () => {
    const pidOfApp = async () => (await fetch(`${server.url}/api/pid`, { method: 'POST' })).json()
    const before = await pidOfApp()
    await page.evaluate(() => document.body.setAttribute('data-old', ''))

    await eventually(async () => {
      project.write({ 'public/deep/logo.svg': `<svg id="${Math.random()}"/>` })
      await page.waitForSelector('body:not([data-old]) h1', { timeout: 2000 })
    })
    expect([typeof before, await pidOfApp()]).toEqual(['number', before])
  })

  test('says how to write an attribute that JSX cannot', async () => {
    project.write({ 'app.tsx': appSaying('<b x-on:click.prevent="a" />') })
    await overlayOf(page, 'cannot have a dot')
  })

  test('shows a compile error over the last version, also after a reload', async () => {
    project.write({ 'app.tsx': appSaying('Three', 'const = 1') })
    await overlayOf(page, 'app.tsx:3')
    await page.reload()
    await overlayOf(page, 'app.tsx:3')
    expect(await page.textContent('body h1')).toMatch(/One|Two/)

    project.write({ 'app.tsx': appSaying('Three') })
    await page.waitForSelector('h1:text("Three")')
    expect(await page.$('#kingpost-error')).toBeNull()
  })

  test('shows why the app stopped as it loaded, and comes back', async () => {
    project.write({ 'app.tsx': appSaying('Four', "throw new Error('at the top')") })
    await overlayOf(page, 'at the top')

    project.write({ 'app.tsx': appSaying('Four'), 'styles/deep/app.css': 'h1 { @apply nothing; }' })
    await overlayOf(page, 'app.css does not compile')

    project.write({ 'styles/deep/app.css': '' })
    await page.waitForSelector('h1:text("Four")')
  })

  test('that throws shows the message as text, and the line', async () => {
    await page.goto(`${server.url}/broken`)
    expect(await page.textContent('h1')).toBe('<b>Broken</b>')
    expect(await page.textContent('main')).toMatch(/app\.tsx:5.*5 +throw new Error/)
  })

  test('does not keep the old version from closing in good order', async () => {
    project.write({ 'app.tsx': appSaying('Five', "process.on('exit', () => console.log('Closed in good order'))") })
    await eventually(async () => {
      await page.goto(server.url)
      expect(await page.textContent('h1')).toBe('Five')
    })
    await page.waitForSelector('p:text-matches("old|new")')
    project.write({ 'app.tsx': appSaying('Six') })
    await server.waitFor(/Closed in good order/)
  })
})

test('an app that is broken from the start shows why, and no process outlives a killed watcher', async () => {
  const project = createProject({
    ...files,
    'main.ts': "export { default } from './app.tsx'",
    'app.tsx': appSaying('<i>'),
  })
  const server = launch(process.execPath, [kingpost, 'dev', 'main.ts', '--port', '0'], { cwd: project.folder })
  const [, url] = await server.waitFor(/The error is shown at (\S+)/)
  const page = await open(url)
  await overlayOf(page, 'app.tsx:10')

  project.write({ 'app.tsx': appSaying('Mended') })
  await page.waitForSelector('h1:text("Mended")')

  const living = () =>
    execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter(([, , state]) => !state.startsWith('Z'))
  // The app, the next one, the bundler and the checker.
  const children = await eventually(() => {
    const found = living().filter(([, parent]) => Number(parent) === server.child.pid)
    expect(found).toHaveLength(4)
    return found.map(([pid]) => pid)
  })
  server.child.kill('SIGKILL')
  await eventually(() => expect(living().filter(([pid]) => children.includes(pid))).toEqual([]))
})
