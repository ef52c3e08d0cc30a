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

/** Starts the Chromium on the PATH. It gives a function that opens a URL in a page with no cookies. */
export async function launchBrowser() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync)
  if (!executablePath) throw new Error('There is no chromium on the PATH. Run: node scripts/set-up.js --integration')

  const browser = await chromium.launch({ executablePath, args: quietFlags })
  atEnd(() => browser.close())

  return async (url) => {
    const page = await browser.newPage()
    await page.goto(url)
    return page
  }
}
