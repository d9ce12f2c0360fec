package walk

// queue is first in, first out. It keeps values in linked blocks, so it never
// copies them and lets go of memory as it drains.
type queue[T any] struct {
	head, tail *block[T]
	at         int // index of the first value in head
	count      int
	spare      *block[T] // the last one drained
}

type block[T any] struct {
	values []T
	next   *block[T]
}

func (q *queue[T]) len() int { return q.count }

func (q *queue[T]) push(v T) {
	if q.tail == nil || len(q.tail.values) == cap(q.tail.values) {
		b, size := q.spare, min(max(q.count, 4), 256)
		if q.spare = nil; b == nil || cap(b.values) < size {
			b = &block[T]{values: make([]T, 0, size)}
		}
		if q.tail == nil {
			q.head = b
		} else {
			q.tail.next = b
		}
		q.tail = b
	}
	q.tail.values = append(q.tail.values, v)
	q.count++
}

func (q *queue[T]) peek() *T { return &q.head.values[q.at] }

func (q *queue[T]) pop() T {
	var zero T
	v := q.head.values[q.at]
	q.head.values[q.at] = zero
	q.at++
	q.count--
	switch {
	case q.count == 0:
		q.head.values, q.at = q.head.values[:0], 0
	case q.at == len(q.head.values):
		q.spare, q.head, q.at = q.head, q.head.next, 0
		q.spare.values, q.spare.next = q.spare.values[:0], nil
	}
	return v
}
