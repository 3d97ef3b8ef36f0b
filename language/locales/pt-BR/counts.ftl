count-account =
    { $count ->
        [1] 1 conta
       *[other] { $count } contas
    }
count-api-token =
    { $count ->
        [1] 1 token de API
       *[other] { $count } tokens de API
    }
count-appointment =
    { $count ->
        [1] 1 agendamento
       *[other] { $count } agendamentos
    }
count-background-job =
    { $count ->
        [1] 1 tarefa em segundo plano
       *[other] { $count } tarefas em segundo plano
    }
count-booking =
    { $count ->
        [1] 1 agendamento
       *[other] { $count } agendamentos
    }
count-chosen-client =
    { $count ->
        [1] 1 cliente escolhido
       *[other] { $count } clientes escolhidos
    }
count-client =
    { $count ->
        [1] 1 cliente
       *[other] { $count } clientes
    }
count-consent =
    { $count ->
        [1] 1 consentimento
       *[other] { $count } consentimentos
    }
count-day =
    { $count ->
        [1] 1 dia
       *[other] { $count } dias
    }
count-deal =
    { $count ->
        [1] 1 oportunidade
       *[other] { $count } oportunidades
    }
count-enquiry-record =
    { $count ->
        [1] 1 registro de atendimento
       *[other] { $count } registros de atendimento
    }
count-fault =
    { $count ->
        [1] 1 erro
       *[other] { $count } erros
    }
count-follow-up =
    { $count ->
        [1] 1 acompanhamento
       *[other] { $count } acompanhamentos
    }
count-hour =
    { $count ->
        [1] 1 hora
       *[other] { $count } horas
    }
count-job =
    { $count ->
        [1] 1 tarefa
       *[other] { $count } tarefas
    }
count-lead =
    { $count ->
        [1] 1 novo interessado
       *[other] { $count } novos interessados
    }
count-module =
    { $count ->
        [1] 1 módulo
       *[other] { $count } módulos
    }
count-new-client =
    { $count ->
        [1] 1 novo cliente
       *[other] { $count } novos clientes
    }
count-new-contact =
    { $count ->
        [1] 1 novo contato
       *[other] { $count } novos contatos
    }
count-note =
    { $count ->
        [1] 1 nota
       *[other] { $count } notas
    }
count-other-record =
    { $count ->
        [1] 1 outro registro
       *[other] { $count } outros registros
    }
count-page =
    { $count ->
        [1] 1 página
       *[other] { $count } páginas
    }
count-payment-link =
    { $count ->
        [1] 1 link de pagamento
       *[other] { $count } links de pagamento
    }
count-row =
    { $count ->
        [1] 1 linha
       *[other] { $count } linhas
    }
count-thread =
    { $count ->
        [1] 1 conversa
       *[other] { $count } conversas
    }
count-unanswered-question =
    { $count ->
        [1] 1 pergunta sem resposta
       *[other] { $count } perguntas sem resposta
    }
count-unread-notice =
    { $count ->
        [1] 1 aviso não lido
       *[other] { $count } avisos não lidos
    }
count-use =
    { $count ->
        [1] 1 uso
       *[other] { $count } usos
    }
count-user =
    { $count ->
        [1] 1 usuário
       *[other] { $count } usuários
    }
count-value =
    { $count ->
        [1] 1 valor
       *[other] { $count } valores
    }
