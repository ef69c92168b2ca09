#include "textflag.h"

// ROW adds the number at entry, times the lane Y8:Y9, to the lane lo:hi.
#define ROW(entry, lo, hi) \
	VBROADCASTSD entry, Y10;  \
	VFMADD231PD  Y8, Y10, lo; \
	VFMADD231PD  Y9, Y10, hi

// FINISH sets the lane lo:hi to Y10 times itself, plus the lane at row.
#define FINISH(row, lo, hi) \
	VFMADD213PD (row), Y10, lo; \
	VFMADD213PD 32(row), Y10, hi

#define STORE(row, lo, hi) \
	VMOVUPD lo, (row); \
	VMOVUPD hi, 32(row)

#define ZERO(lo, hi) \
	VXORPD lo, lo, lo; \
	VXORPD hi, hi, hi

TEXT ·tileAVX2(SB), NOSPLIT, $0-72
	MOVQ m+0(FP), CX
	MOVQ a+32(FP), SI
	MOVQ aDown+40(FP), R8
	MOVQ aAcross+48(FP), R9
	MOVQ b+56(FP), DI
	MOVQ bDown+64(FP), R10
	LEAQ (R8)(R8*2), R11
	ZERO(Y0, Y1)
	ZERO(Y2, Y3)
	ZERO(Y4, Y5)
	ZERO(Y6, Y7)
	LEAQ (R8)(R8*1), R12

term:
	VMOVUPD (DI), Y8
	VMOVUPD 32(DI), Y9
	ROW((SI), Y0, Y1)
	ROW((SI)(R8*8), Y2, Y3)
	ROW((SI)(R12*8), Y4, Y5)
	ROW((SI)(R11*8), Y6, Y7)
	LEAQ    (SI)(R9*8), SI
	LEAQ    (DI)(R10*8), DI
	DECQ    CX
	JNZ     term

	MOVQ         c+8(FP), AX
	MOVQ         cDown+16(FP), R8
	LEAQ         (AX)(R8*8), BX
	LEAQ         (BX)(R8*8), CX
	LEAQ         (CX)(R8*8), DX
	VBROADCASTSD s+24(FP), Y10
	FINISH(AX, Y0, Y1)
	FINISH(BX, Y2, Y3)
	FINISH(CX, Y4, Y5)
	FINISH(DX, Y6, Y7)
	STORE(AX, Y0, Y1)
	STORE(BX, Y2, Y3)
	STORE(CX, Y4, Y5)
	STORE(DX, Y6, Y7)
	VZEROUPPER
	RET

TEXT ·gatherAVX2(SB), NOSPLIT, $0-88
	MOVQ values_base+16(FP), SI
	MOVQ index_base+40(FP), DI
	MOVQ index_len+48(FP), CX
	MOVQ x_base+64(FP), DX
	ZERO(Y0, Y1)
	XORQ BX, BX
	JMP  test

term:
	MOVLQSX (DI)(BX*4), AX
	SHLQ    $6, AX
	VMOVUPD (DX)(AX*1), Y8
	VMOVUPD 32(DX)(AX*1), Y9
	ROW((SI)(BX*8), Y0, Y1)
	INCQ    BX

test:
	CMPQ BX, CX
	JLT  term

	MOVQ         y+0(FP), AX
	VBROADCASTSD s+8(FP), Y10
	FINISH(AX, Y0, Y1)
	STORE(AX, Y0, Y1)
	VZEROUPPER
	RET
