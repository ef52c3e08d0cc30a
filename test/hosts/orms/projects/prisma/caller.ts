import { createClient } from './client.ts'

const api = createClient()

export const total: string = (await api.createOrder(1, '19.89')).total
export const role: 'MEMBER' | 'ADMIN' | undefined = (await api.findUser(1))?.role

// @ts-expect-error The row may be missing.
export const email: string = (await api.findUser(1)).email
