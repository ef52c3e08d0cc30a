export const rows = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  name: `User ${index + 1}`,
  email: `user${index + 1}@example.com`,
  score: index * 1.25,
  active: index % 3 !== 0,
  // A day, an hour, a minute, a second and a millisecond apart, so that every part of the text varies.
  createdAt: new Date(Date.UTC(2024, 0, 1) + index * 90_061_001),
}))
