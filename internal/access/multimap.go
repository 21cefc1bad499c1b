package access

// multimap finds records by the id of something that they concern, and then by their own.
type multimap[T Record] map[ID]map[ID]T

func (m multimap[T]) add(concerned, id ID, record T) {
	if m[concerned] == nil {
		m[concerned] = map[ID]T{}
	}
	m[concerned][id] = record
}

func (m multimap[T]) remove(concerned, id ID) {
	delete(m[concerned], id)
	if len(m[concerned]) == 0 {
		delete(m, concerned)
	}
}
