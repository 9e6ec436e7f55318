namespace NativeSdp;

/// <summary>How a method ended, for the result that it left in the caller's solution.</summary>
internal readonly record struct StageResult(
    SolveStatus Status, string Method, Residuals Residuals, int? Rank, bool UsedStart);
