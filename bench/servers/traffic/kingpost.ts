import { createApp } from 'kingpost'
import { echo, list, type User } from '../kingpost.ts'

export default createApp({
  compression: process.env.COMPRESSION === 'on',
  api: {
    echo: async (user: User) => echo(user),
    list: async (page: { count: number }) => list(page),
  },
})
