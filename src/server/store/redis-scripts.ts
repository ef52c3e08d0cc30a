/**
 * The operations that must be atomic. Each script receives an entry's key, and the key of the queue for `setBounded`.
 */
export type ScriptName = 'put' | 'putBounded' | 'swap' | 'take'

// Every write removes the key from the queue. Otherwise `setBounded` could later evict an entry that it did not write.
const prelude = `
  local key, queue = KEYS[1], KEYS[2]
  local function put(value, ttl)
    redis.call('ZREM', queue, key)
    if tonumber(ttl) > 0 then redis.call('SET', key, value, 'PX', ttl) else redis.call('DEL', key) end
  end
`

/** The Lua source of each operation. A time to live of 0 deletes the entry. */
export const scripts: Record<ScriptName, string> = {
  put: `${prelude}
    put(ARGV[1], ARGV[2])`,

  // The queue is ordered by a counter and not by time, because many writes happen in the same millisecond.
  putBounded: `${prelude}
    local ttl, capacity = tonumber(ARGV[2]), tonumber(ARGV[3])
    put(ARGV[1], ttl)
    if ttl <= 0 then return end

    local newest = redis.call('ZRANGE', queue, -1, -1, 'WITHSCORES')[2] or 0
    redis.call('ZADD', queue, newest + 1, key)
    if redis.call('PTTL', queue) < ttl then redis.call('PEXPIRE', queue, ttl) end

    for _, oldest in ipairs(redis.call('ZRANGE', queue, 0, -capacity - 1)) do
      redis.call('DEL', oldest)
      redis.call('ZREM', queue, oldest)
    end`,

  // In Lua, GET returns false for a missing entry. An omitted expected value also becomes false, so the two match.
  swap: `${prelude}
    if redis.call('GET', key) ~= (ARGV[3] or false) then return 0 end
    put(ARGV[1], ARGV[2])
    return 1`,

  // This is the algorithm of `takeToken`. It uses Redis's clock, so the clocks of the app's machines need not agree.
  take: `${prelude}
    local limit, window, spend = tonumber(ARGV[1]), tonumber(ARGV[2]), ARGV[3] == '1'
    local time = redis.call('TIME')
    local now = time[1] * 1000 + math.floor(time[2] / 1000)
    local capacity = limit * window

    local held, at = string.match(redis.call('GET', key) or '', '^([%d.]+) (%d+)$')
    local owed = held and math.min(tonumber(held), capacity) - math.max(0, now - at) * limit or 0
    local debt = math.max(0, owed) + window
    if debt > capacity then return math.ceil((debt - capacity) / limit) end

    if spend then put(string.format('%.17g %.17g', debt, now), math.ceil(debt / limit)) end
    return 0`,
}

// A topic has two keys: a stream of its events, and a hash with its epoch and its latest event number.
const topicPrelude = `
  local events, head = KEYS[1], KEYS[2]
  local function keep(epoch, ttl)
    if redis.call('EXISTS', head) == 0 then
      redis.call('DEL', events)
      redis.call('HSET', head, 'epoch', epoch, 'number', 0)
    end
    redis.call('PEXPIRE', head, ttl)
    redis.call('PEXPIRE', events, ttl)
    return redis.call('HMGET', head, 'epoch', 'number')
  end
`

/** One atomic script numbers, stores and publishes an event, so every process sees the events in the same order. */
export const topicScripts: Record<'topicAdd' | 'topicHead' | 'topicRead', string> = {
  topicAdd: `${topicPrelude}
    local epoch = keep(ARGV[1], ARGV[2])[1]
    local number = string.format('%d', redis.call('HINCRBY', head, 'number', 1))
    redis.call('XADD', events, 'MAXLEN', ARGV[3], number .. '-0', 'record', ARGV[5])
    redis.call('PEXPIRE', events, ARGV[2])
    redis.call('PUBLISH', ARGV[4], epoch .. ' ' .. number .. ' ' .. ARGV[5])`,

  // If Redis is behind what a process has seen, Redis was restored or has failed over. A new epoch then starts, because
  // event numbers would otherwise be used twice.
  topicHead: `${topicPrelude}
    local now = redis.call('HMGET', head, 'epoch', 'number')
    if now[1] == ARGV[3] and tonumber(now[2]) < tonumber(ARGV[4]) then redis.call('DEL', head) end
    return keep(ARGV[1], ARGV[2])`,

  topicRead: `return { redis.call('HGET', KEYS[2], 'epoch'), redis.call('XRANGE', KEYS[1], ARGV[1], '+', 'COUNT', 100) }`,
}
