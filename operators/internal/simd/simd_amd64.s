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
	MOVQ a+24(FP), SI
	MOVQ by_aDown+48(FP), R8
	MOVQ by_aAcross+56(FP), R9
	MOVQ b+32(FP), DI
	MOVQ by_bDown+64(FP), R10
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
	MOVQ         by_cDown+40(FP), R8
	LEAQ         (AX)(R8*8), BX
	LEAQ         (BX)(R8*8), CX
	LEAQ         (CX)(R8*8), DX
	VBROADCASTSD s+16(FP), Y10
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

// SPARSE loads the Start, Index and Values of the matrix at AX into R8, DI and SI.
#define SPARSE \
	MOVQ 8(AX), R8;  \
	MOVQ 32(AX), DI; \
	MOVQ 56(AX), SI

// TERM adds entry BX+k of the matrix, times its lane of the vector at DX, to the lane lo:hi.
#define TERM(k, lo, hi) \
	MOVLQSX      (4*k)(DI)(BX*4), AX;   \
	SHLQ         $6, AX;                \
	VBROADCASTSD (8*k)(SI)(BX*8), Y10;  \
	VFMADD231PD  (DX)(AX*1), Y10, lo;   \
	VFMADD231PD  32(DX)(AX*1), Y10, hi

// PRODUCT sets Y0:Y1 to row R9 of the matrix times the vector. Two sums hide the latency of each other.
#define PRODUCT \
	MOVQ (R8)(R9*8), BX;  \
	MOVQ 8(R8)(R9*8), CX; \
	DECQ CX;              \
	ZERO(Y0, Y1);         \
	ZERO(Y2, Y3);         \
	JMP  test;            \
pair:                     \
	TERM(0, Y0, Y1);      \
	TERM(1, Y2, Y3);      \
	ADDQ $2, BX;          \
test:                     \
	CMPQ BX, CX;          \
	JLT  pair;            \
	JGT  even;            \
	TERM(0, Y0, Y1);      \
even:                     \
	VADDPD Y2, Y0, Y0;    \
	VADDPD Y3, Y1, Y1

TEXT ·gatherAVX2(SB), NOSPLIT, $0-64
	MOVQ         y_base+0(FP), R10
	MOVQ         y_len+8(FP), R11
	VBROADCASTSD s+24(FP), Y11
	MOVQ         a+32(FP), AX
	MOVQ         x_base+40(FP), DX
	SPARSE
	XORQ         R9, R9
	JMP          more

row:
	PRODUCT
	VMOVAPD Y11, Y10
	FINISH(R10, Y0, Y1)
	STORE(R10, Y0, Y1)
	ADDQ    $64, R10
	INCQ    R9

more:
	CMPQ R9, R11
	JLT  row
	VZEROUPPER
	RET

TEXT ·relaxAVX2(SB), NOSPLIT, $0-104
	MOVQ x_base+0(FP), DX
	MOVQ b_base+24(FP), R10
	MOVQ inverse_base+48(FP), R11
	MOVQ a+72(FP), AX
	MOVQ span_0+80(FP), R9
	MOVQ span_1+88(FP), R12
	MOVQ span_2+96(FP), R13
	SPARSE
	JMP  more

row:
	PRODUCT
	MOVQ         R9, AX
	SHLQ         $6, AX
	VMOVUPD      (R10)(AX*1), Y2
	VMOVUPD      32(R10)(AX*1), Y3
	VSUBPD       Y0, Y2, Y0
	VSUBPD       Y1, Y3, Y1
	VBROADCASTSD (R11)(R9*8), Y10
	ADDQ         DX, AX
	FINISH(AX, Y0, Y1)
	STORE(AX, Y0, Y1)
	ADDQ         R13, R9

more:
	CMPQ R9, R12
	JNE  row
	VZEROUPPER
	RET

TEXT ·dotsAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	MOVQ y_base+32(FP), DI
	ZERO(Y0, Y1)
	JMP  more

row:
	VMOVUPD     (SI), Y8
	VMOVUPD     32(SI), Y9
	VFMADD231PD (DI), Y8, Y0
	VFMADD231PD 32(DI), Y9, Y1
	ADDQ        $64, SI
	ADDQ        $64, DI

more:
	DECQ CX
	JGE  row
	MOVQ sums+0(FP), AX
	STORE(AX, Y0, Y1)
	VZEROUPPER
	RET

TEXT ·blendAVX2(SB), NOSPLIT, $0-64
	MOVQ    y_base+0(FP), DI
	MOVQ    y_len+8(FP), CX
	MOVQ    a+24(FP), AX
	MOVQ    b+32(FP), BX
	MOVQ    x_base+40(FP), SI
	VMOVUPD (AX), Y4
	VMOVUPD 32(AX), Y5
	VMOVUPD (BX), Y6
	VMOVUPD 32(BX), Y7
	JMP     more

row:
	VMULPD      (DI), Y4, Y0
	VMULPD      32(DI), Y5, Y1
	VFMADD231PD (SI), Y6, Y0
	VFMADD231PD 32(SI), Y7, Y1
	STORE(DI, Y0, Y1)
	ADDQ        $64, SI
	ADDQ        $64, DI

more:
	DECQ CX
	JGE  row
	VZEROUPPER
	RET
