package parts

import (
	"fmt"
	"strconv"
	"strings"
)

// A Share is one process's place among those that a launcher started. It takes every Size-th part, from part Rank.
type Share struct {
	Rank, Size int
	// Why quotes the variables that give the place, and Notes tell of any that were not believed.
	Why   string
	Notes []string
	// Launch is the same in all processes of one launch, and differs between launches if the launcher tells.
	Launch string
}

// A launcher tells its processes their places through variables.
type launcher struct {
	rank, size string
	launch     []string
}

// launchers lists Open MPI, MPICH and Slurm. MPI comes before
// Slurm, whose variables an mpirun inside an allocation inherits.
var launchers = []launcher{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", []string{"PMIX_NAMESPACE"}},
	{"PMI_RANK", "PMI_SIZE", []string{"PMI_JOBID"}},
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", []string{"SLURM_JOB_ID", "SLURM_STEP_ID"}},
	{"SLURM_PROCID", "SLURM_NTASKS", []string{"SLURM_JOB_ID", "SLURM_STEP_ID"}},
}

// FromLauncher finds the share in the environment. With no launcher, it is everything.
func FromLauncher(getenv func(string) string) (Share, error) {
	for _, l := range launchers {
		rankText, sizeText := getenv(l.rank), getenv(l.size)
		if rankText == "" || sizeText == "" || l.size == "SLURM_NTASKS" && isOutsideSteps(getenv) {
			continue
		}
		share := Share{Why: fmt.Sprintf("%s=%s and %s=%s", l.rank, rankText, l.size, sizeText)}
		var badRank, badSize error
		share.Rank, badRank = strconv.Atoi(rankText)
		share.Size, badSize = strconv.Atoi(sizeText)
		if badRank != nil || badSize != nil || share.Rank < 0 || share.Rank >= share.Size {
			return Share{}, fmt.Errorf("%s are not a rank and a number of processes", share.Why)
		}
		// A job that is submitted from within a step inherits that step's variables.
		tasks := tasksOfJob(getenv)
		if l.rank == "SLURM_PROCID" && 0 < tasks && tasks < share.Size {
			note := fmt.Sprintf("%s=%s is more than the job's number of tasks, %d, so it is left from another job; "+
				"this process takes every part", l.size, sizeText, tasks)
			return Share{Size: 1, Notes: []string{note}}, nil
		}
		for _, name := range l.launch {
			share.Launch += getenv(name) + " "
		}
		return share, nil
	}
	return Share{Size: 1}, nil
}

// isOutsideSteps reports whether this is a batch script or the shell of salloc. They have
// SLURM_NTASKS too, but are one process. Slurm gives them no step, or one of its highest numbers.
func isOutsideSteps(getenv func(string) string) bool {
	step, err := strconv.ParseInt(getenv("SLURM_STEP_ID"), 10, 32)
	return getenv("SLURM_JOB_ID") != "" && (err != nil || step < 0)
}

// tasksOfJob returns the least number of tasks that Slurm's variables give the job, or 0.
func tasksOfJob(getenv func(string) string) int {
	declared, _ := strconv.Atoi(getenv("SLURM_NTASKS"))
	onNodes := 0
	for entry := range strings.SplitSeq(getenv("SLURM_TASKS_PER_NODE"), ",") { // Such as 2(x3),1.
		tasks, nodes := 0, 1
		_, _ = fmt.Sscanf(entry, "%d(x%d)", &tasks, &nodes) // What is absent keeps its value.
		onNodes += tasks * nodes
	}
	if declared == 0 || onNodes == 0 {
		return declared + onNodes
	}
	return min(declared, onNodes)
}

// unfinished is the note of a process that leaves the result, such as "index", to another.
func (s Share) unfinished(parts int, result string) string {
	done := (parts - s.Rank + s.Size - 1) / s.Size
	why := ""
	if s.Why != "" {
		why = ", as " + s.Why + " say"
	}
	return fmt.Sprintf("this is process %d of %d%s, so it did %d of %d parts and gives no %s; "+
		"the last to finish does. If it runs alone, as in the shell of srun --pty, unset those variables",
		s.Rank, s.Size, why, done, parts, result)
}
