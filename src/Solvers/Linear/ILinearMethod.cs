namespace NativeSdp;

/// <summary>A method that holds X in full, and works on the <see cref="ScaledProblem"/>.</summary>
internal interface ILinearMethod
{
    /// <summary>Its name on the command line.</summary>
    string Name { get; }

    /// <summary>
    /// The ranks of the matrix blocks of the last result, added up; null when there is no such block.
    /// </summary>
    int? Rank { get; }

    /// <summary>Whether the last run began at the solver's point.</summary>
    bool UsesStart { get; }

    /// <summary>
    /// Leaves the result with the referee. A method that counts its work may stall on purpose, by the stage's
    /// <see cref="Stage.RivalWork"/>.
    /// </summary>
    SolveStatus Run(double rivalWork);
}
