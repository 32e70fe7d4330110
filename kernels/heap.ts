// Compiled into every kernel. Kernels allocate nothing: the host lays out all memory past their constant data.
export function heapBase(): usize {
  return __heap_base;
}
