using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>Whether an objective is to be small or large.</summary>
public enum ObjectiveSense
{
    /// <summary>As small as possible.</summary>
    Minimize = 0,

    /// <summary>As large as possible.</summary>
    Maximize = 1,
}

/// <summary>How a constraint's left side relates to its right side.</summary>
public enum Relation
{
    /// <summary>The two are equal.</summary>
    Equal = 0,

    /// <summary>The left side is not above the right.</summary>
    AtMost = 1,

    /// <summary>The left side is not below the right.</summary>
    AtLeast = 2,
}

/// <summary>
/// Minimise or maximise ⟨C, X⟩ over a block-diagonal X whose blocks lie in their cones, subject to constraints on
/// ⟨A_i, X⟩ and bounds on entries. Entries given for the same place add up.
/// </summary>
public sealed class LinearProblem
{
    private readonly List<Entry> _entries = [], _objective = [];
    private readonly List<int> _starts = [0];
    private readonly List<Relation> _relations = [];
    private readonly List<double> _rightSides = [];
    private readonly List<EntryBounds> _bounds = [];

    /// <summary>A problem over these blocks, with a zero objective and no constraints.</summary>
    public LinearProblem(params ReadOnlySpan<Cone> blocks) => Layout = new(blocks);

    /// <summary>The blocks of X.</summary>
    public ReadOnlySpan<Cone> Blocks => Layout.Blocks;

    /// <summary>Minimise, unless set otherwise.</summary>
    public ObjectiveSense Sense
    {
        get;
        set
        {
            Guard.Range(value is ObjectiveSense.Minimize or ObjectiveSense.Maximize, value, nameof(Sense), "a sense");
            field = value;
        }
    }

    /// <summary>The number of constraints added so far.</summary>
    public int ConstraintCount => _relations.Count;

    internal BlockLayout Layout { get; }

    internal ReadOnlySpan<Entry> Objective => CollectionsMarshal.AsSpan(_objective);

    internal ReadOnlySpan<Entry> ConstraintEntries => CollectionsMarshal.AsSpan(_entries);

    internal ReadOnlySpan<Relation> Relations => CollectionsMarshal.AsSpan(_relations);

    internal ReadOnlySpan<double> RightSides => CollectionsMarshal.AsSpan(_rightSides);

    /// <summary>In the order given: later ones replace earlier ones.</summary>
    internal ReadOnlySpan<EntryBounds> Bounds => CollectionsMarshal.AsSpan(_bounds);

    /// <summary>Whether a factor of X and a sparse S can stand for a solution.</summary>
    internal bool HasFactor => Layout.HasFactor && Bounds.IsEmpty;

    /// <summary>1 to minimise, -1 to maximise.</summary>
    internal double Sign => Sense == ObjectiveSense.Minimize ? 1 : -1;

    /// <summary>Replaces C.</summary>
    public void SetObjective(params ReadOnlySpan<Entry> entries)
    {
        Layout.Check(entries, nameof(entries));
        CollectionsMarshal.SetCount(_objective, entries.Length);
        entries.CopyTo(CollectionsMarshal.AsSpan(_objective));
    }

    /// <summary>Adds a constraint on ⟨A, X⟩, and returns its index.</summary>
    public int AddConstraint(ReadOnlySpan<Entry> entries, Relation relation, double rightSide)
    {
        Layout.Check(entries, nameof(entries));
        Guard.Range(relation is >= Relation.Equal and <= Relation.AtLeast, relation, nameof(relation), "a relation");
        Guard.Range(double.IsFinite(rightSide), rightSide, nameof(rightSide), "finite");
        _entries.AddRange(entries);
        _starts.Add(_entries.Count);
        _relations.Add(relation);
        _rightSides.Add(rightSide);
        return ConstraintCount - 1;
    }

    /// <summary>Bounds every entry of a block, in place of any earlier bounds. An infinite bound is none.</summary>
    public void SetBounds(int block, double lower, double upper = double.PositiveInfinity)
    {
        Layout.CheckBlock(block);
        AddBounds(new(block, EntryBounds.All, EntryBounds.All, lower, upper));
    }

    /// <summary>Bounds one entry and its mirror image, in place of any earlier bounds on them.</summary>
    public void SetEntryBounds(int block, int row, int column, double lower, double upper = double.PositiveInfinity)
    {
        Layout.CheckedPlace(block, row, column);
        AddBounds(new(block, row, column, lower, upper));
    }

    internal LinearProblem Copy()
    {
        var copy = new LinearProblem(Blocks) { Sense = Sense };
        copy._objective.AddRange(_objective);
        copy._entries.AddRange(_entries);
        copy._starts.AddRange(CollectionsMarshal.AsSpan(_starts)[1..]);
        copy._relations.AddRange(_relations);
        copy._rightSides.AddRange(_rightSides);
        copy._bounds.AddRange(_bounds);
        return copy;
    }

    internal void SetRightSides(ReadOnlySpan<double> values) => values.CopyTo(CollectionsMarshal.AsSpan(_rightSides));

    internal ReadOnlySpan<Entry> Constraint(int index) => ConstraintEntries[_starts[index].._starts[index + 1]];

    /// <summary>The bounds at each place, in packed units or plain ones; null when there are none.</summary>
    internal Box? BuildBox(bool packed)
    {
        Box? box = Bounds.IsEmpty ? null : new(Layout.Dimension);
        foreach ((int block, int row, int column, double lower, double upper) in Bounds)
        {
            if (row != EntryBounds.All)
            {
                Set(row, column);
                continue;
            }

            Cone cone = Layout.Blocks[block];
            for (int j = 0; j < cone.Size; j++)
            {
                for (int i = j; i < (cone.Kind == ConeKind.Psd ? cone.Size : j + 1); i++)
                {
                    Set(i, j);
                }
            }

            void Set(int i, int j)
            {
                (int place, double weight) = (Layout.Place(block, i, j), packed ? PackedTriangle.Weight(i, j) : 1);
                (box!.Lower[place], box.Upper[place]) = (weight * lower, weight * upper);
            }
        }

        return box;
    }

    private void AddBounds(EntryBounds bounds)
    {
        (_, _, _, double lower, double upper) = bounds;
        Guard.Range(lower < double.PositiveInfinity, lower, nameof(lower), "a number or negative infinity");
        Guard.Range(upper > double.NegativeInfinity, upper, nameof(upper), "a number or positive infinity");
        Guard.Range(lower <= upper, lower, nameof(lower), "at most the upper bound");
        _bounds.Add(bounds);
    }
}

/// <summary>Bounds on one entry, or on all of a block.</summary>
internal readonly record struct EntryBounds(int Block, int Row, int Column, double Lower, double Upper)
{
    public const int All = -1;
}
