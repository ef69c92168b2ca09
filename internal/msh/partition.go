package msh

// PartitionCount names the global field that tells into how many parts a mesh was split.
const PartitionCount = "gmsh_partitions"
