cimport cython


@cython.final
cdef class FeatureNode:
    cdef public str atom
    cdef public bint is_default
    cdef public dict arcs
    cdef public FeatureNode forward

    @cython.locals(node=FeatureNode)
    cpdef FeatureNode find(self)


@cython.locals(nodes=list, node=FeatureNode)
cpdef FeatureNode thaw(tuple structure, bint keeps_defaults=*)

@cython.locals(queue=list, numbers=dict, frozen=list, arcs=list, node=FeatureNode, value=FeatureNode)
cpdef tuple freeze(FeatureNode root)

@cython.locals(pending=list, one=FeatureNode, other=FeatureNode, path=tuple)
cpdef object unify(FeatureNode first, FeatureNode second)
