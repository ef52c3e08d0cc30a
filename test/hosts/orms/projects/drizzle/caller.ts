import { createClient } from './client.ts'

const api = createClient()

export const createdAt: Date = (await api.createUser({ name: 'Ada' })).createdAt
export const views: bigint | null | undefined = (await api.findUserWithPosts(1))?.posts[0].views

// @ts-expect-error The row may be missing.
export const name: string = (await api.getUser(1)).name
// @ts-expect-error The written result type leaves the hash out.
export const hash = (await api.listPublicUsers())[0].passwordHash
