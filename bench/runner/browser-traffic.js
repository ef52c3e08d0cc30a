// Load as a browser sends it: with Chrome's usual headers and two cookies, and always asking for compression.
//
// A workload is { request, check, compression }:
// - `request` is { path, headers, body }. It is a POST of JSON if it has a body, and otherwise a GET.
// - `check(text, headers)` throws if the decompressed reply is wrong.
// - `compression` reaches the server as the variable COMPRESSION, which is `on` or `off`.
//
// A contender is { command, runtime, env }. It may also replace parts of the workload with its own `workload`.
import { once } from 'node:events'
import { request as sendRequest } from 'node:http'
import { buffer } from 'node:stream/consumers'
import zlib from 'node:zlib'
import { mapValues, runRounds } from './rounds.js'
import { readMemory, withServer } from './server.js'
import { measureLoad, runWrk } from './wrk.js'

const chromeHeaders = {
  'User-Agent': 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/141.0.0.0 Safari/537.36',
  'Accept-Encoding': 'gzip, deflate, br, zstd',
  'Accept-Language': 'en-US,en;q=0.9',
  Connection: 'keep-alive',
  'sec-ch-ua': '"Google Chrome";v="141", "Not?A_Brand";v="8", "Chromium";v="141"',
  'sec-ch-ua-mobile': '?0',
  'sec-ch-ua-platform': '"Linux"',
  'Sec-Fetch-Site': 'same-origin',
  Referer: 'http://127.0.0.1/',
  Cookie: '_ga=GA1.1.1407311425.1760000000; consent=analytics%3Dyes%26ads%3Dno',
}

/** The headers of a click on a link. */
export const navigationHeaders = {
  ...chromeHeaders,
  Accept:
    'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7',
  'Sec-Fetch-Dest': 'document',
  'Sec-Fetch-Mode': 'navigate',
  'Sec-Fetch-User': '?1',
  'Upgrade-Insecure-Requests': '1',
}

/** The headers of a script's `fetch`. */
export const fetchHeaders = {
  ...chromeHeaders,
  Accept: '*/*',
  Origin: 'http://127.0.0.1',
  'Sec-Fetch-Dest': 'empty',
  'Sec-Fetch-Mode': 'cors',
}

const decompressors = { br: zlib.brotliDecompressSync, gzip: zlib.gunzipSync, zstd: zlib.zstdDecompressSync }

/**
 * Measures each contender, and gives a table for each figure: `speed`, `size` (the bytes of a reply's body as it is
 * sent), the `median` and `p99` of the latency, and peak `memory`.
 */
export async function compareTraffic(title, contenders, workload, options) {
  const measures = mapValues(
    contenders,
    (contender, name) => () => measure({ name, ...contender }, { ...workload, ...contender.workload }, options),
  )
  const rounds = await runRounds(title, measures, options)
  const pick = (key) => rounds.map((round) => mapValues(round, (figures) => figures[key]))

  return {
    speed: { title, unit: 'Replies a second', rounds: pick('speed') },
    size: { title: `${title}: size`, unit: 'Bytes', rounds: pick('size') },
    median: { title: `${title}: median latency`, unit: 'Microseconds', rounds: pick('median') },
    p99: { title: `${title}: 99th percentile`, unit: 'Microseconds', rounds: pick('p99') },
    memory: { title: `${title}: peak memory`, unit: 'MB of RSS', rounds: pick('memory') },
  }
}

function measure(contender, workload, { cores, connections, seconds, warmUpSeconds }) {
  const env = { ...contender.env, COMPRESSION: workload.compression ? 'on' : 'off' }

  return withServer({ ...contender, env }, cores.server, async (origin, { pid }) => {
    const { path, headers, body } = workload.request
    const load = { url: origin + path, headers, body: JSON.stringify(body), core: cores.load, connections }
    await checkReply(load, workload)
    await runWrk({ ...load, seconds: warmUpSeconds })
    const figures = await measureLoad({ ...load, seconds })
    return { ...figures, size: await checkReply(load, workload), memory: readMemory(pid, 'VmHWM') }
  })
}

/** Checks one reply, and gives its size. It does not use `fetch`, which changes headers and hides the size. */
async function checkReply({ url, headers, body }, { check, compression }) {
  const post = body && { method: 'POST', headers: { 'Content-Type': 'application/json', ...headers } }
  const request = sendRequest(url, { headers, ...post, agent: false, signal: AbortSignal.timeout(10_000) })
  const [response] = await once(request.end(body), 'response')
  const bytes = await buffer(response)
  const encoding = response.headers['content-encoding']
  const decoded = encoding ? decompressors[encoding](bytes) : bytes

  if (response.statusCode !== 200) throw new Error(`status ${response.statusCode}, ${String(decoded).slice(0, 300)}`)
  if (Boolean(encoding) !== (Boolean(compression) && decoded.length >= 2048))
    throw new Error(`a reply of ${decoded.length} bytes came with ${encoding ?? 'no'} compression.`)

  check(String(decoded), response.headers)
  return bytes.length
}
