import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { atEnd } from './project.ts'

const quietFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

// The headless shell has no windows or toolbars to set up, so it opens a page in a third of the time.
const programs = ['chromium-headless-shell', 'chromium']

/** Starts the Chromium on the PATH. It gives a function that opens a URL in a page with no cookies. */
export async function launchBrowser(flags = []) {
  const folders = process.env.PATH.split(delimiter)
  const executablePath = programs.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  if (!executablePath) throw new Error('There is no chromium on the PATH. Run: node scripts/set-up.js --integration')

  const browser = await chromium.launch({ executablePath, args: [...quietFlags, ...flags] })
  atEnd(() => browser.close())

  return async (url) => {
    const page = await browser.newPage()
    await page.goto(url)
    return page
  }
}
