const object = (properties) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
})

export const user = object({
  id: { type: 'number' },
  name: { type: 'string' },
  email: { type: 'string' },
  score: { type: 'number' },
  active: { type: 'boolean' },
})
export const row = object({ ...user.properties, createdAt: { type: 'string', format: 'date-time' } })
export const page = object({ count: { type: 'number' } })
