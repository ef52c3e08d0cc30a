// Follows the installation steps and both tutorials, from an empty folder and with the packed tarball.
// To renew the full-stack tutorial's screenshot, run this file with RENEW_SCREENSHOT=1.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { extractExamples, read } from '../support/docs.ts'
import { root } from '../support/project.ts'
import { createHome, followTutorial } from './reader.ts'

const slow = { timeout: 900_000 }
const readShellBlocks = (page) => [...read(page).matchAll(/^```sh\n(.*?)\n```/gms)].map(([, code]) => code.split('\n'))
const [[packLine, ...installLines]] = readShellBlocks('README.md')
let home: Awaited<ReturnType<typeof createHome>>

beforeAll(async () => {
  // This clone is already installed.
  home = await createHome(packLine.replace('npm ci && ', ''))
}, slow.timeout)

test("the README's first commands install Kingpost", slow, async () => {
  const folder = (await home.run([...installLines, 'pwd'].join(' && '))).trim().split('\n').at(-1)

  const [[name, code]] = extractExamples(read('README.md'))
  writeFileSync(join(folder, name), code)
  expect(await home.run(`npx --no kingpost call ${name} sum 78 45`, folder)).toBe('123\n')
})

test('the installation page creates a project that passes its test', slow, async () => {
  const [pack, create] = readShellBlocks('docs/installing.md')
  expect(pack).toEqual([packLine])
  expect(await home.run(create.join(' && '), root)).toContain('pass 2')
})

test('the API tutorial works, step by step', slow, () =>
  followTutorial(read('docs/tutorial-api.md'), home, {
    async '2. Write two functions'(url) {
      const explorer = await fetch(`${url}/_kingpost/`)
      expect([explorer.status, explorer.headers.get('content-type')]).toEqual([200, expect.stringContaining('html')])
    },
  }),
)

async function signIn(page, name, password = 'correct horse') {
  await page.getByLabel('Name').fill(name)
  await page.getByLabel('Password').fill(password)
  await page.getByRole('button', { name: 'Sign in' }).click()
}

const findPost = (page, text) => page.getByRole('listitem').filter({ hasText: text })

async function post(page, text) {
  await page.getByLabel('Message').fill(text)
  await page.getByRole('button', { name: 'Post' }).click()
  await findPost(page, text).waitFor()
  await expect.poll(() => page.getByLabel('Message').inputValue()).toBe('')
}

test('the full-stack tutorial works, step by step', slow, async () => {
  const open = await launchWatchedBrowser()
  let ada: Awaited<ReturnType<typeof open>>

  await followTutorial(read('docs/tutorial-full-stack.md'), home, {
    async '5. Put the app together'(url) {
      ada = await open(url)
      expect(new URL(ada.url()).pathname).toBe('/sign-in')
      await signIn(ada, 'Ada')
      await post(ada, 'A mistake')
      await ada.getByRole('button', { name: 'Delete' }).click()
      await findPost(ada, 'A mistake').waitFor({ state: 'detached' })
      expect(ada.faults).toEqual([])
      // The next save would reload this page at a moment that the test cannot know.
      await ada.goto('about:blank')
    },

    async '6. Add live updates'(url) {
      // The session has survived the restart.
      await ada.goto(url)
      const grace = await open(url)
      await signIn(grace, 'Grace')
      await grace.getByLabel('Message').waitFor()

      await post(ada, 'Is anyone here?')
      await findPost(grace, 'Is anyone here?').waitFor()
      await post(grace, 'Yes, and I did not have to reload.')
      await findPost(ada, 'did not have to reload').waitFor()
      await post(ada, 'Then it is time to ship.')
      expect(await findPost(ada, 'Grace').getByRole('button').count()).toBe(0)
      expect(grace.faults).toEqual([])

      if (!process.env.RENEW_SCREENSHOT) return
      await ada.setViewportSize({ width: 680, height: 440 })
      await ada.mouse.move(0, 0)
      await ada.screenshot({ path: join(root, 'docs/images/tutorial-board.png'), animations: 'disabled' })
    },

    async '8. Build it'(url) {
      await ada.goto(url)
      await signIn(ada, 'Ada', 'a wrong guess')
      await ada.getByText('That password is wrong.').waitFor()
      await signIn(ada, 'Ada')
      await findPost(ada, 'Is anyone here?').waitFor()
      await post(ada, 'It is built.')
    },
  })
})
