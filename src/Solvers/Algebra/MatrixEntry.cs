namespace NativeSdp;

/// <summary>A number at a place in a matrix.</summary>
/// <param name="Row">The row, counted from 0.</param>
/// <param name="Column">The column, counted from 0.</param>
/// <param name="Value">The number there.</param>
public readonly record struct MatrixEntry(int Row, int Column, double Value);
