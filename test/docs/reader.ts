// Follows a page of the manual as its reader would. A code block's language says what to do with it:
//
// - `sh`: run each line. A server keeps running until the text says to press Ctrl-C.
// - `json` and `text`: compare with the output of the last command. JSON must be equal, and text must be contained.
// - `diff`: edit the file that the first line names. An empty line separates the hunks.
// - Any other: write the file that the first line names.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, vi } from 'vitest'
import { launch } from '../support/command.ts'
import { atEnd, createProject, root } from '../support/project.ts'

const serverCommand = /^(npx kingpost dev|node dist\/server\.js)/

async function runShell(command, cwd, env = {}) {
  const { code, stdout, stderr } = await launch('sh', ['-c', command], { cwd, env }).finished
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0)
  return stripVTControlCharacters(stdout)
}

/** Creates an empty home folder, and runs the given command in the repository to pack Kingpost into that folder. */
export async function createHome(packCommand) {
  const { folder } = createProject({}, { packages: false })
  const [cache, userconfig] = await Promise.all(
    ['cache', 'userconfig'].map(async (name) => (await runShell(`npm config get ${name}`, root)).trim()),
  )

  const env = {
    HOME: folder,
    PORT: '0',
    // The test run sets these variables, and a reader has none of them.
    KINGPOST_SECRET: undefined,
    NODE_ENV: undefined,
    VITEST: undefined,
    no_proxy: `127.0.0.1,${process.env.no_proxy ?? process.env.NO_PROXY ?? ''}`,
    npm_config_cache: cache,
    npm_config_userconfig: userconfig,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  }
  // `npm test` has just built dist/, and other tests are using it.
  await runShell(packCommand, root, { ...env, npm_config_ignore_scripts: 'true' })
  return { folder, env, run: (command, cwd = folder) => runShell(command, cwd, env) }
}

/** Starts a server in a process group, so that it can be stopped as Ctrl-C stops it. */
async function startServer(command, cwd, env) {
  const child = spawn('sh', ['-c', command], { cwd, env: { ...process.env, ...env }, detached: true })
  let output = ''
  let isRunning = true
  const closed = once(child, 'close').then(() => (isRunning = false))
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))

  function stop() {
    if (isRunning) process.kill(-child.pid, 'SIGINT')
    return closed
  }
  atEnd(stop)

  const serving = /(?<=Serving .* at http:\/\/)[\d.]+:\d+/
  await vi.waitFor(() => expect(output).toMatch(serving), { timeout: 120_000 })
  return { address: serving.exec(output)[0], stop }
}

function applyDiff(text, diff) {
  let result = text
  for (const hunk of diff.trimEnd().split('\n\n')) {
    const [before, after] = ['+', '-'].map((other) =>
      hunk
        .split('\n')
        .filter((line) => !line.startsWith(other))
        .map((line) => line.slice(1))
        .join('\n'),
    )
    expect(result.split(before), `The file must have these lines once:\n${before}`).toHaveLength(2)
    result = result.replace(before, () => after)
  }
  return result
}

/** Follows every section of a tutorial. After a section, the function under its heading in `checks` gets the server's URL. */
export async function followTutorial(markdown, home, checks) {
  let folder = home.folder
  let server: Awaited<ReturnType<typeof startServer>> | undefined
  let output = ''
  const useRealPort = (text) => text.replaceAll('localhost:3000', server?.address)

  async function runCommand(command) {
    if (command.startsWith('cd ')) folder = resolve(folder, command.slice(3))
    else if (serverCommand.test(command)) server = await startServer(command, folder, home.env)
    else output = await home.run(useRealPort(command), folder)
  }

  function writeFile(language, code) {
    const [firstLine, name] = /^ ?\/\/ (\S+)\n/.exec(code)
    const path = join(folder, name)
    const text = language === 'diff' ? applyDiff(readFileSync(path, 'utf8'), code.slice(firstLine.length)) : code
    writeFileSync(path, useRealPort(text))
  }

  async function followBlock(language, code) {
    if (language === 'json') expect(JSON.parse(output)).toEqual(JSON.parse(code))
    else if (language === 'text') expect(output).toContain(code.trim())
    else if (language === 'sh') for (const command of code.trim().split('\n')) await runCommand(command)
    else writeFile(language, code)
  }

  const sections = markdown.split(/^## /m).map((text) => [text.split('\n')[0], text])
  expect(sections.map(([heading]) => heading)).toEqual(expect.arrayContaining(Object.keys(checks)))

  for (const [heading, text] of sections) {
    if (text.includes('Ctrl-C')) await server.stop()
    for (const [, language, code] of text.matchAll(/^```(\w+)\n(.*?)^```/gms)) await followBlock(language, code)
    await checks[heading]?.(`http://${server.address}`)
  }
  await server.stop()
}
