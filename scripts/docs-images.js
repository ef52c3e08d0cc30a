// Renews the pictures in docs/images/. Build first, and run it after changing the look of a component or the explorer.
// Name `gallery` or `explorer` on the command line to renew only those pictures.
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { loadApp } from 'kingpost/node'
import { chromium } from 'playwright-core'

/**
 * Each picture shows some demos of one gallery page, by their ids. The demo `tall` fills the left column, and `press`
 * names a button that opens an overlay.
 */
const pictures = {
  basics: { path: '/basics', demos: ['button', 'badge', 'alert', 'avatar'], tall: 'alert' },
  controls: { path: '/forms', demos: ['form', 'radio-group', 'switch', 'slider'], tall: 'form' },
  navigation: { path: '/navigation', demos: ['tabs', 'accordion', 'breadcrumb', 'pagination'] },
  dialog: { path: '/overlays', demos: ['dialog'], press: 'Rename' },
  table: { path: '/tables', demos: ['table'] },
  charts: { path: '/charts', demos: ['line', 'area', 'bar', 'sparkline'] },
}

/** Returns CSS that hides the gallery around the demos, and arranges the demos in a grid. */
function writeLayoutCss({ demos, tall, press }) {
  return `
    body > aside, main > div > :not(#${demos.join(', #')}), main > div > section > :first-child,
    main > div > section > div > :last-child { display: none !important }
    main { padding: 0 !important }
    main > div {
      display: grid !important; grid-template-columns: repeat(${Math.min(demos.length, 2)}, minmax(0, 1fr));
      gap: 24px 40px !important; padding: 24px; align-items: center; min-height: ${press ? 300 : 0}px;
    }
    main > div > section > div, main > div > section > div > div { border: 0 !important; overflow: visible !important }
    main > div > section > div > div { padding: 0 !important; min-height: 0 !important }
    ${tall ? `#${tall} { grid-area: 1 / 1 / span ${demos.length - 1} }` : ''}`
}

async function photographGallery(browser, url) {
  const page = await browser.newPage({
    viewport: { width: 800, height: 300 },
    deviceScaleFactor: 1.5,
    reducedMotion: 'reduce',
    bypassCSP: true,
  })

  for (const [name, picture] of Object.entries(pictures)) {
    await page.goto(new URL(picture.path, url).href)
    await page.addStyleTag({ content: writeLayoutCss(picture) })
    if (picture.press) await page.getByRole('button', { name: picture.press, exact: true }).click()
    await page.locator('main > div').screenshot({ path: `docs/images/${name}.png` })
  }
}

async function photographExplorer(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1040 }, reducedMotion: 'reduce' })
  await page.request.post(`${url}/api/account/signUp`, {
    data: { email: 'ada@example.com', password: 'correct-horse' },
  })

  await page.goto(`${url}/_kingpost/functions/todos.add`)
  await page.getByLabel('Title').fill('Water the plants')
  await page.getByRole('button', { name: 'Send', exact: true }).click()
  await page.locator('[data-part=success]:visible').waitFor()
  await page.getByRole('heading', { level: 1 }).scrollIntoViewIfNeeded()
  await page.screenshot({ path: 'docs/images/explorer.png' })
}

const subjects = {
  gallery: { entry: 'examples/gallery/app.ts', dev: false, photograph: photographGallery },
  explorer: { entry: 'examples/todo/app.ts', dev: true, photograph: photographExplorer },
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
process.env.KINGPOST_SECRET ??= 'a secret that is only for taking the pictures'

const executablePath = ['chromium-headless-shell', 'chromium']
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync)
if (!executablePath) throw new Error('There is no chromium on the PATH. Run: node scripts/set-up.js --integration')

// The todo example must start empty, and must not write to the developer's own data.
const folder = mkdtempSync(join(tmpdir(), 'kingpost-'))
process.env.TODO_DATABASE = join(folder, 'todo.db')
delete process.env.REDIS_URL

const browser = await chromium.launch({ executablePath, args: ['--disable-lcd-text'] })

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(subjects)) {
    const { entry, dev, photograph } = subjects[name]
    const app = await loadApp(entry, { dev })
    const { url } = await app.listen({ host: '127.0.0.1', port: 0 })
    await photograph(browser, url).finally(() => app.close())
  }
} finally {
  await browser.close()
  rmSync(folder, { recursive: true })
}
