# The tunnel of Jahanian (2025), section 4, with a cost for each tenfold fall of four PFDs below 0.1.
# The costs are illustrations. Try: silforge optimise
format: 1
title: Road tunnel fire, with costs

criteria:
  harm:
    segments:  # worst first
      Catastrophic: {tolerable: 0.001/yr, description: "Fatalities, or over $40M"}
      Major: {tolerable: 0.01/yr, description: "Permanent disability, or $20M to $40M"}
      Moderate: {tolerable: 0.1/yr, description: "Hospital stay, or $5M to $20M"}
      Minor: {tolerable: 1/yr, description: "Medical treatment, or $0.5M to $5M"}
      Insignificant: {tolerable: 10/yr, description: "First aid, or under $0.5M"}

subsystems:
  LHD: {name: Line heat detector, pfd: 0.025, cost: {per_decade: 10}}
  FDP: {name: Fire detection panel, pfd: 0.02, cost: {per_decade: 15}}
  IAD: {name: Intelligent accident detector, pfd: 0.05}
  PCS: {name: Plant control system, pfd: 0.02, cost: {per_decade: 40}}
  TOp: {name: Tunnel operator, pfd: 0.1}
  OMS: {name: Operation management system, pfd: 7e-4}
  FSS: {name: Fire suppression system, pfd: 0.04}
  TVS: {name: Tunnel ventilation system, pfd: 0.035, cost: {per_decade: 120}}
  EMS: {name: Egress management system, pfd: 0.02}
  TUs: {name: Tunnel users, pfd: 0.2}

functions:
  AFS: {name: Automatic fire suppression, needs: [LHD, FDP, FSS]}
  MFS: {name: Manual fire suppression, needs: [FDP, IAD, PCS, TOp, OMS, FSS]}
  ASE:
    name: Automatic smoke extraction
    needs: [LHD, FDP, PCS, OMS, TVS]
    allocate: {LHD: 25%, FDP: 20%, PCS: 20%, TVS: 35%}
    proof_test: 1 yr
  MSE: {name: Manual smoke extraction, needs: [PCS, TOp, OMS, TVS]}
  EE: {name: Emergency evacuation, needs: [PCS, TOp, OMS, EMS, TUs]}

hazards:
  fire:
    name: Fire in the tunnel
    frequency: 0.7/yr
    consequences:
      harm:  # the first rule that holds decides
        Catastrophic: not ASE and not MSE and not EE
        Major: not AFS and not MFS and not EE
        Moderate: not AFS and not MFS
        Minor: otherwise
