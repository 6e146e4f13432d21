local Ring = {}
Ring.__index = Ring
function Ring:after(at)
  if at == 64 then return 1 end
  return at + 1
end
function Ring:put(item)
  self.items[self.tail] = item
  self.tail = self:after(self.tail)
  self.size = self.size + 1
end
function Ring:take()
  local item = self.items[self.head]
  self.head = self:after(self.head)
  self.size = self.size - 1
  return item
end

local Histogram = {}
Histogram.__index = Histogram
function Histogram:add(bin, weight) self.counts[bin + 1] = self.counts[bin + 1] + weight end

local ring = setmetatable({ items = {}, head = 1, tail = 1, size = 0 }, Ring)
local histogram = setmetatable({ counts = {} }, Histogram)
for bin = 1, 101 do histogram.counts[bin] = 0 end
local next = 0
for _ = 1, 2000000 do
  next = next + 37
  if next > 100 then next = next - 101 end
  ring:put(next)
  if ring.size > 50 then
    while ring.size > 10 do histogram:add(ring:take(), ring.size) end
  end
end
print(histogram.counts[43])
