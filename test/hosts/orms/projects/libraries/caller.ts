import { createClient } from './client.ts'

const api = createClient()

export const label: string = (await api.values.movePoint({ x: 1, label: 'a' })).label
export const day: Date = await api.values.addDay(new Date())
export const greeting: string = await api.accounts.signUp({ email: 'ada@example.com' })
