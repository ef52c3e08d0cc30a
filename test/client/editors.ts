// Asks real language servers for a definition, as an editor does. Lines and characters count from 0.
import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { atEnd, root } from '../support/project.ts'

/** Both servers write messages with a Content-Length header. */
function startServer(project, words, onMessage) {
  const child = spawn(process.execPath, words, { cwd: project.folder, stdio: ['pipe', 'pipe', 'inherit'] })
  let buffer = Buffer.alloc(0)
  atEnd(() => child.stdin.end())

  child.stdout.on('data', (chunk) => {
    buffer = Buffer.concat([buffer, chunk])
    for (;;) {
      const header = /^\s*Content-Length: (\d+)\r\n\r\n/.exec(buffer.toString('latin1', 0, 100))
      const end = header && header[0].length + Number(header[1])
      if (!header || buffer.length < end) return
      onMessage(JSON.parse(buffer.toString('utf8', header[0].length, end)))
      buffer = buffer.subarray(end)
    }
  })
  return child.stdin
}

function describeRange(project, file, line, start, end) {
  const lines = readFileSync(file, 'utf8')
    .replace(/^\ufeff/, '')
    .split(/\r?\n/)
  return { file: relative(project.folder, file), line: lines[line], name: lines[line].slice(start, end) }
}

export async function openLanguageServer(project, file) {
  const waiting = new Map()
  const input = startServer(project, [join(root, 'node_modules/typescript/bin/tsc'), '--lsp', '--stdio'], (message) => {
    if (!message.method) waiting.get(message.id)(message.result)
    else if (message.id !== undefined) send({ id: message.id, result: null })
  })

  function send(message) {
    const text = JSON.stringify({ jsonrpc: '2.0', ...message })
    input.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`)
  }

  const request = (method, params) =>
    new Promise((resolve) => send({ id: waiting.set(waiting.size + 1, resolve).size, method, params }))
  const uri = pathToFileURL(project.path(file)).href

  await request('initialize', { processId: process.pid, rootUri: pathToFileURL(project.folder).href, capabilities: {} })
  send({ method: 'initialized', params: {} })
  send({
    method: 'textDocument/didOpen',
    params: { textDocument: { uri, languageId: 'typescript', version: 1, text: project.read(file) } },
  })

  return async (line, character) => {
    const found = await request('textDocument/definition', { textDocument: { uri }, position: { line, character } })
    return [found ?? []]
      .flat()
      .map(({ uri, range: { start, end } }) =>
        describeRange(project, fileURLToPath(uri), start.line, start.character, end.character),
      )
  }
}

export async function openTsserver(project, file) {
  const waiting = new Map()
  const tsserver = join(root, 'test/tools/editor/node_modules/typescript/lib/tsserver.js')
  const input = startServer(project, [tsserver, '--disableAutomaticTypingAcquisition'], (message) =>
    waiting.get(message.request_seq)?.(message.body),
  )

  const request = (command, values) =>
    new Promise((resolve) => {
      const seq = waiting.set(waiting.size + 1, resolve).size
      input.write(`${JSON.stringify({ seq, type: 'request', command, arguments: values })}\n`)
    })

  await request('updateOpen', { openFiles: [{ file: project.path(file) }] })

  return async (line, character) => {
    const position = { file: project.path(file), line: line + 1, offset: character + 1 }
    const { definitions } = await request('definitionAndBoundSpan', position)
    return definitions.map(({ file, start, end }) =>
      describeRange(project, file, start.line - 1, start.offset - 1, end.offset - 1),
    )
  }
}
