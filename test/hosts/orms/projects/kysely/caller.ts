import { createClient } from './client.ts'

const api = createClient()

export const updated: bigint = (await api.updatePerson(1, { last_name: null })).numUpdatedRows
export const plan: 'free' | 'premium' | undefined = (await api.findPersonById(1))?.metadata?.plan

// @ts-expect-error The row may be missing.
export const name: string = (await api.findPersonById(1)).first_name
