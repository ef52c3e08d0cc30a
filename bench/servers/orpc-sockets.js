import { RPCHandler } from '@orpc/server/ws'
import { WebSocketServer } from 'ws'
import { host, port } from './address.js'
import { router } from './orpc-router.js'

const handler = new RPCHandler(router)

new WebSocketServer({ host, port }).on('connection', (socket) => handler.upgrade(socket, { context: {} }))
