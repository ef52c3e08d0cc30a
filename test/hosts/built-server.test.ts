import { once } from 'node:events'
import { request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { node24 } from '../../scripts/conda-programs.js'
import { launch, run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

test("a built server on Node 24 serves an API with zstd, and without loading Node's fetch client", async () => {
  const project = createProject({
    'app.ts': `import http, { STATUS_CODES } from 'node:http'
      export const text = (size: number) => 'x'.repeat(size)
      export const statuses = () => [STATUS_CODES[200], http.STATUS_CODES[404]]
      export const modules = () => (process as unknown as { moduleLoadList: string[] }).moduleLoadList.join()
      export async function unpack(base64: string): Promise<string> {
        const zlib = (await import('node:zlib')) as unknown as { zstdDecompressSync(bytes: Buffer): Buffer }
        return String(zlib.zstdDecompressSync(Buffer.from(base64, 'base64')))
      }`,
  })
  const { code, stderr } = await run(project, ['build', 'app.ts', '--out', 'out'])
  expect(code, stderr).toBe(0)

  const server = launch(node24, ['out/server.js', '--port', '0'], { cwd: project.folder })
  const [, url] = await server.waitFor(/Serving .* at (http:\/\/[\d.:]+)/)
  const { post } = callerOf(url)

  // The Node that runs this test may have no zstd, so the server decompresses its own reply.
  for (const size of [3000, 40_000]) {
    const headers = { 'accept-encoding': 'zstd', 'content-type': 'application/json' }
    const [reply] = await once(request(`${url}/api/text`, { method: 'POST', headers }).end(`[${size}]`), 'response')
    expect(reply.headers['content-encoding']).toBe('zstd')
    expect((await post('/api/unpack', [(await buffer(reply)).toString('base64')])).body).toBe(`"${'x'.repeat(size)}"`)
  }
  expect((await post('/api/statuses', [])).body).toEqual(['OK', 'Not Found'])

  const { body: modules } = await post('/api/modules', [])
  expect(modules).toContain('_http_server')
  expect(modules).not.toContain('undici')
})
