/** The steps that must be atomic. Each is given an entry's key, and the key of the queue that `setBounded` keeps. */
export type ScriptName = 'put' | 'putBounded' | 'swap' | 'take'

// An entry that is written any other way leaves the queue, or `setBounded` would later evict it.
const prelude = `
  local key, queue = KEYS[1], KEYS[2]
  local function put(value, ttl)
    redis.call('ZREM', queue, key)
    if tonumber(ttl) > 0 then redis.call('SET', key, value, 'PX', ttl) else redis.call('DEL', key) end
  end
`

/** The Lua of each step. A time to live of 0 deletes. */
export const scripts: Record<ScriptName, string> = {
  put: `${prelude}
    put(ARGV[1], ARGV[2])`,

  // The order is a count and not the time, since many writes share a millisecond.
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

  // GET gives false for no entry, and so does an expected value that was left out.
  swap: `${prelude}
    if redis.call('GET', key) ~= (ARGV[3] or false) then return 0 end
    put(ARGV[1], ARGV[2])
    return 1`,

  // The arithmetic of `bucket.ts`, on Redis's clock, so that the clocks of the app's machines need not agree.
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

// A topic's two keys are its stream of events, and a hash of its epoch and latest number.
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

/** Numbering, storing and announcing an event is one step, so every process sees one order. */
export const topicScripts: Record<'topicAdd' | 'topicHead' | 'topicRead', string> = {
  topicAdd: `${topicPrelude}
    local epoch = keep(ARGV[1], ARGV[2])[1]
    local number = string.format('%d', redis.call('HINCRBY', head, 'number', 1))
    redis.call('XADD', events, 'MAXLEN', ARGV[3], number .. '-0', 'record', ARGV[5])
    redis.call('PEXPIRE', events, ARGV[2])
    redis.call('PUBLISH', ARGV[4], epoch .. ' ' .. number .. ' ' .. ARGV[5])`,

  // A Redis that is behind what a process has seen was restored or has failed over, and would use numbers twice.
  topicHead: `${topicPrelude}
    local now = redis.call('HMGET', head, 'epoch', 'number')
    if now[1] == ARGV[3] and tonumber(now[2]) < tonumber(ARGV[4]) then redis.call('DEL', head) end
    return keep(ARGV[1], ARGV[2])`,

  topicRead: `return { redis.call('HGET', KEYS[2], 'epoch'), redis.call('XRANGE', KEYS[1], ARGV[1], '+', 'COUNT', 100) }`,
}
