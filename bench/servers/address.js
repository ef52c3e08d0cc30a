import { parseArgs } from 'node:util'

export const host = '127.0.0.1'
export const port = Number(parseArgs({ options: { port: { type: 'string', default: '3000' } } }).values.port)
