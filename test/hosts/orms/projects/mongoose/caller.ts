import { createClient } from './client.ts'

const api = createClient()

export const id: string = (await api.createAuthor({ name: 'Ada' }))._id
export const authorName: string | undefined = (await api.findPostWithAuthor(id)).author.name
export const postedAt: Date | null | undefined = (await api.addComment(id, 'Good', new Date()))[0].postedAt

// @ts-expect-error The document may be missing.
export const name: string | undefined = (await api.findAuthor(id)).name
