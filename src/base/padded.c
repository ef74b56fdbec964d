#include "base/padded.h"

const _Alignas(2 * CHUNK_BYTES) uint64_t
    ones_then_zeros[(CHUNK_BYTES + TEXT_PADDING) / sizeof(uint64_t)] = { UINT64_MAX, UINT64_MAX,
	                                                                 UINT64_MAX, UINT64_MAX };
