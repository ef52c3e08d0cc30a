// The clients of bench/sockets.js. They read frames straight from TCP, so that the server is the slower side.
import { randomBytes } from 'node:crypto'
import { connect } from 'node:net'
import { control, serveControls } from './control.js'

const subscription = '{"jsonrpc":"2.0","id":1,"method":"watch"}'
const shared = Buffer.alloc(65_536)
const subscribers = []
let origin
let fault
let onMessage

serveControls({
  async open(target, count) {
    origin = target
    while (subscribers.length < count) {
      const group = Math.min(200, count - subscribers.length)
      const subscribed = messages(group)
      for (let index = 0; index < group; index++) subscribers.push(subscribe(new URL(origin).port))
      await subscribed
    }
    for (const subscriber of subscribers) subscriber.received.length = 0
  },

  /** Gives the time until the last socket had its message, and that message, which each must have had once. */
  async broadcast(value) {
    const started = performance.now()
    const [ended] = await Promise.all([messages(subscribers.length), control(origin, 'broadcast', value)])
    const [text] = subscribers[0].received

    for (const { received } of subscribers) {
      if (received.length !== 1 || received.pop() !== text) throw new Error('The sockets got different messages.')
    }
    return { time: ended - started, text }
  },
})

/** Resolves to the time at which so many more messages have arrived. */
function messages(count) {
  let missing = count

  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(fault ?? `${missing} messages did not arrive.`)), 20_000)
    onMessage = () => {
      if (--missing > 0) return
      clearTimeout(timer)
      resolve(performance.now())
    }
  })
}

function subscribe(port) {
  const received = []
  let unread = ''
  let isOpen = false
  let isSubscribed = false

  function read(length) {
    unread += shared.latin1Slice(0, length)

    if (!isOpen) {
      if (!unread.includes('\r\n\r\n')) return
      if (!unread.startsWith('HTTP/1.1 101')) fault = `An upgrade was refused: ${unread}`
      unread = unread.slice(unread.indexOf('\r\n\r\n') + 4)
      isOpen = true
      socket.write(frame(0x81, subscription))
    }

    // RFC 6455 section 5.2. No message here needs a 64-bit length.
    while (unread.length >= 2) {
      const start = unread.charCodeAt(1) === 126 ? 4 : 2
      const end = start + (start === 4 ? unread.charCodeAt(2) * 256 + unread.charCodeAt(3) : unread.charCodeAt(1))
      if (!(unread.length >= end)) return

      if (unread.charCodeAt(0) === 0x89) socket.write(frame(0x8a, ''))
      else take(unread.slice(start, end))
      unread = unread.slice(end)
    }
  }

  /** The first mark says that the subscription is open. Later ones are heartbeats. */
  function take(text) {
    if (!isSubscribed || !text.includes('"rpc.mark"')) onMessage(received.push(text))
    isSubscribed = true
  }

  const socket = connect({ port, host: '127.0.0.1', onread: { buffer: shared, callback: read } })
  socket.on('error', (error) => {
    fault = error.message
  })
  socket.write(
    `GET /rpc HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\nconnection: upgrade\r\nupgrade: websocket\r\n` +
      `sec-websocket-version: 13\r\nsec-websocket-key: ${randomBytes(16).toString('base64')}\r\n\r\n`,
  )
  return { received }
}

/** A short frame from a client. Its mask of zeros leaves the text as it is. */
function frame(firstByte, text) {
  return Buffer.from([firstByte, 0x80 + text.length, 0, 0, 0, 0, ...Buffer.from(text)])
}
