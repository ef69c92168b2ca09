package parts

import (
	"fmt"
	"strconv"
)

// A Share is one process's place among those that a launcher started. It takes every Size-th part, from part Rank.
type Share struct{ Rank, Size int }

// launchers lists the variables of Open MPI, MPICH and Slurm. MPI comes before
// Slurm, whose variables an mpirun inside an allocation inherits.
var launchers = [][2]string{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"},
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
	{"SLURM_PROCID", "SLURM_NTASKS"},
}

// FromLauncher finds the share in the environment. With no launcher, it is everything.
func FromLauncher(getenv func(string) string) (Share, error) {
	// A batch script has SLURM_NTASKS too, but is one process until srun starts a step.
	inBatch := getenv("SLURM_JOB_ID") != "" && getenv("SLURM_STEP_ID") == ""
	for _, names := range launchers {
		rankText, sizeText := getenv(names[0]), getenv(names[1])
		if rankText == "" || sizeText == "" || names[1] == "SLURM_NTASKS" && inBatch {
			continue
		}
		rank, badRank := strconv.Atoi(rankText)
		size, badSize := strconv.Atoi(sizeText)
		if badRank != nil || badSize != nil || rank < 0 || rank >= size {
			return Share{}, fmt.Errorf("%s=%s and %s=%s are not a rank and a number of processes", names[0], rankText, names[1], sizeText)
		}
		return Share{rank, size}, nil
	}
	return Share{0, 1}, nil
}
